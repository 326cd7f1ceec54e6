//! The built CLAP plugins in a real host.

#[test]
fn both_plugins_sound() {
    for name in ["tautline_instrument", "tautline_effect"] {
        let peak = test_host::sound_check(&test_host::built_for_test(name)).unwrap();
        assert!(peak > 0.003, "{name} rings at {peak}");
    }
}
