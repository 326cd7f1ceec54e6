//! What a plugin asks of its host, in either format.

/// Any thread may call these; each format sees to it that the host hears them on the right one.
pub trait HostRequests: Send + Sync {
    /// Asks the host to process a plugin that it has put to sleep.
    fn wake(&self);

    /// Tells the host that the project has changed in something other than a parameter.
    fn mark_unsaved(&self);

    /// Says that edits from the editor wait for the host to take them.
    fn edited(&self);
}
