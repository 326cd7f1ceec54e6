//! The steps of Levenberg and Marquardt's method for least squares, for a few unknowns.

pub const MOST_UNKNOWNS: usize = 12;

pub type Unknowns = [f64; MOST_UNKNOWNS];

/// The normal equations of a problem that is taken as linear around one point.
pub struct Equations {
    count: usize,
    /// Only the lower triangle is filled.
    matrix: [Unknowns; MOST_UNKNOWNS],
    gradient: Unknowns,
}

impl Equations {
    pub fn new(count: usize) -> Self {
        Self {
            count,
            matrix: Default::default(),
            gradient: Default::default(),
        }
    }

    /// Adds an error, with its slope in each unknown.
    pub fn add(&mut self, error: f64, slopes: &Unknowns, weight: f64) {
        for row in 0..self.count {
            let weighted = weight * slopes[row];
            self.gradient[row] += weighted * error;
            for (sum, slope) in self.matrix[row][..=row].iter_mut().zip(slopes) {
                *sum += weighted * slope;
            }
        }
    }

    /// Keeps an unknown where it is.
    pub fn freeze(&mut self, unknown: usize) {
        self.matrix[unknown][unknown] = 1e12 * self.matrix[unknown][unknown].max(1.0);
    }

    /// Whether the error falls as an unknown does.
    pub fn pulls_down(&self, unknown: usize) -> bool {
        self.gradient[unknown] > 0.0
    }

    /// The step to the least error, by Cholesky's method. More `caution` shortens it.
    pub fn step(&self, caution: f64) -> Unknowns {
        let (mut lower, mut step) = (self.matrix, Unknowns::default());
        for row in 0..self.count {
            lower[row][row] = lower[row][row] * (1.0 + caution) + 1e-12;
            for column in 0..=row {
                let known: f64 = (0..column)
                    .map(|it| lower[row][it] * lower[column][it])
                    .sum();
                lower[row][column] = match lower[row][column] - known {
                    rest if row == column => rest.max(1e-18).sqrt(),
                    rest => rest / lower[column][column],
                };
            }
            let known: f64 = (0..row).map(|it| lower[row][it] * step[it]).sum();
            step[row] = (-self.gradient[row] - known) / lower[row][row];
        }
        for row in (0..self.count).rev() {
            let known: f64 = (row + 1..self.count)
                .map(|it| lower[it][row] * step[it])
                .sum();
            step[row] = (step[row] - known) / lower[row][row];
        }
        step
    }
}
