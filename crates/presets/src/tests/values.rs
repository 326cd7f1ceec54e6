use tautline_engine::params::{Mode, Param, Spec, note_name};

use super::assert_refused;

fn spec(id: &str) -> &'static Spec {
    Param::from_id(id).unwrap().spec()
}

#[test]
fn values_are_read_as_musicians_type_them() {
    for (id, text, value) in [
        ("decay", "250 ms", 0.25),
        ("decay", "0,5", 0.5),
        ("decay", " 2S ", 2.0),
        ("decay", "1,250", 1.25),
        ("decay", "5e-2", 0.05),
        ("decay", ".5", 0.5),
        ("reverb_predelay", "20", 20.0),
        ("reverb_predelay", "0.05 s", 50.0),
        ("res_cutoff_1", "2.5k", 2500.0),
        ("res_cutoff_1", "2,5 kHz", 2500.0),
        ("res_cutoff_1", "6,000 Hz", 6000.0),
        ("res_cutoff_1", "12 000", 12000.0),
        ("res_wet", "-inf", -60.0),
        ("res_gain_1", "Off", -30.0),
        ("gain", "−3,5 dB", -3.5),
        ("gain", "+6", 6.0),
        ("res_note", "C#3", 49.0),
        ("res_note", "Db3", 49.0),
        ("res_note", "bb2", 46.0),
        ("res_note", "B2", 47.0),
        ("res_note", "E♭4", 63.0),
        ("res_note", "60", 60.0),
        ("res_offset_1", "2 oct", 24.0),
        ("detune", "3 cents", 3.0),
        ("brightness", "35%", 35.0),
        ("damping", "two ZERO", 1.0),
        ("seq_sync", "1/8", 2.0),
        ("seq_sync", "1/8t", 3.0),
        ("mpe", "true", 1.0),
    ] {
        assert_eq!(spec(id).parse(text), Ok(value), "{id} = {text}");
    }
}

#[test]
fn a_refusal_names_the_parameter_and_its_range() {
    assert_refused(spec("decay").parse("31"), &["decay", "50 ms to 30 s"]);
    assert_refused(spec("strings").parse("1.5"), &["whole", "1 to 3"]);
    assert_refused(spec("exciter").parse("bow"), &["Pluck, Noise"]);
    assert_refused(spec("res_cutoff_1").parse("12,000"), &["12 Hz or 12 kHz"]);
    for text in ["", "nan", "inf", "3 Hz", "1.2.3", "C4", "-"] {
        assert_refused(spec("decay").parse_clamped(text), &["not understood"]);
    }
    assert_eq!(spec("decay").parse_clamped("1e99"), Ok(30.0));
    assert_eq!(spec("strings").parse_clamped("1.6"), Ok(2.0));
}

#[test]
fn values_are_shown_with_their_unit() {
    for (id, value, text) in [
        ("decay", 0.25, "250 ms"),
        ("decay", 0.9999, "1 s"),
        ("res_cutoff_1", 2534.0, "2.53 kHz"),
        ("tune", 442.25, "442.25 Hz"),
        ("gain", -0.01, "0 dB"),
        ("res_wet", -60.0, "-inf dB"),
        ("res_q_1", 0.707, "0.707"),
        ("seq_root", 61.0, "C#4"),
    ] {
        assert_eq!(spec(id).format(value), text);
    }
    assert_eq!(note_name(0), "C-1");
}

#[test]
fn text_survives_a_hosts_round_trip_and_stored_text_keeps_the_value() {
    for spec in Param::ALL.iter().map(|param| param.spec()) {
        for step in 0..=4001 {
            let value = spec.denormalize(step as f32 / 4001.0);
            let text = spec.format(value);
            let normalized = spec.normalize(spec.parse(&text).unwrap());
            assert_eq!(
                spec.format(spec.denormalize(normalized)),
                text,
                "{}",
                spec.id
            );

            let stored = spec.parse(&spec.format_precisely(value)).unwrap();
            let allowed = 1e-5 * value.abs().max(1.0);
            assert!(
                (stored - value).abs() <= allowed,
                "{}: {value} became {stored}",
                spec.id
            );
        }
    }
}

#[test]
fn an_unknown_id_gets_the_nearest_one() {
    assert_eq!(Mode::Instrument.param("Pick-Angle"), Ok(Param::PickAngle));
    assert_refused(Mode::Instrument.param("brigthness"), &["\"brightness\"?"]);
    assert_refused(Mode::Effect.param("res_decay"), &["\"res_decay_1\"?"]);
    assert_refused(Mode::Effect.param("decay"), &["of the instrument"]);
}
