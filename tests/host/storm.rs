//! Random sessions: any events, automation, block sizes, rates and calls, in any order.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use test_host::clack_host::events::event_types::NoteExpressionType;
use test_host::{Address, Clock, Message, ParamInfo, Player, Plugin, Timed};

use crate::rig::*;
use crate::spectrum::*;

const RATES: [f64; 7] = [8e3, 22_050.0, 44_100.0, 48e3, 96e3, 192e3, 384e3];
const CHANNELS: u8 = 3;

#[derive(Clone, Debug)]
enum Gesture {
    Send(Message),
    /// One of the plugin's parameters, and its travel.
    Turn(Index, f64),
    /// The same as an offset for some notes.
    Modulate(Address, Index, f64),
}

#[derive(Clone, Debug)]
enum Call {
    /// A length, and gestures at fractions of it.
    Block(usize, Vec<(f64, Gesture)>),
    Activate(f64),
    Reset,
    Sleep,
    Save,
    Load,
    /// Loads a factory voicing, with its controls.
    Voice(&'static str),
}

/// Mostly from 0 to 1, often an end, and now and then absurd.
fn amount() -> impl Strategy<Value = f64> {
    prop_oneof![8 => 0.0..=1.0, 4 => select(vec![0.0, 1.0]), 1 => select(ABSURD.to_vec())]
}

/// Few channels and, mostly, few keys, so that events often meet the same note.
fn note() -> impl Strategy<Value = Address> {
    let key = prop_oneof![58..64i16, 0..128i16];
    (0..i16::from(CHANNELS), key, -1..6).prop_map(|(channel, key, id)| Address { channel, key, id })
}

fn notes() -> impl Strategy<Value = Address> {
    prop_oneof![6 => note(), 1 => (-1..6).prop_map(|id| Address::ANY.with_id(id))]
}

fn midi() -> impl Strategy<Value = [u8; 3]> {
    let controllers = vec![1, 6, 38, 64, 66, 67, 74, 100, 101, 120, 121, 123];
    let data = || prop_oneof![0..128u8, Just(0), Just(127)];
    let cc = (0..CHANNELS, select(controllers), data());
    let other = (0..CHANNELS, select(vec![0xA0, 0xD0, 0xE0]), data(), data());
    prop_oneof![
        cc.prop_map(|(channel, number, value)| [0xB0 | channel, number, value]),
        other.prop_map(|(channel, status, first, second)| [status | channel, first, second]),
    ]
}

fn message() -> impl Strategy<Value = Message> {
    let kind = (0..7).prop_filter_map("", NoteExpressionType::from_raw);
    let clock = (any::<bool>(), 20.0..999.0, -8.0..64.0);
    prop_oneof![
        6 => (note(), amount()).prop_map(|(note, velocity)| Message::NoteOn(note, velocity)),
        4 => notes().prop_map(Message::NoteOff),
        1 => notes().prop_map(Message::Choke),
        2 => (notes(), kind, amount()).prop_map(|(to, kind, it)| Message::Expression(to, kind, it)),
        4 => midi().prop_map(Message::Midi),
        1 => clock.prop_map(|(playing, tempo, beats)| {
            Message::Clock(Clock { playing, ..Clock::playing(tempo, beats) })
        }),
    ]
}

fn gesture() -> impl Strategy<Value = Gesture> {
    let turn = (any::<Index>(), amount()).prop_map(|(param, travel)| Gesture::Turn(param, travel));
    let modulate = (notes(), any::<Index>(), amount())
        .prop_map(|(notes, param, offset)| Gesture::Modulate(notes, param, offset));
    prop_oneof![4 => message().prop_map(Gesture::Send), 4 => turn, 1 => modulate]
}

fn call() -> impl Strategy<Value = Call> {
    let frames = prop_oneof![0..3usize, 0..600usize, 0..=Player::MAX_FRAMES];
    let block = (frames, vec((0.0..1.0, gesture()), 0..40));
    prop_oneof![
        40 => block.prop_map(|(frames, gestures)| Call::Block(frames, gestures)),
        1 => select(RATES.to_vec()).prop_map(Call::Activate),
        4 => select(vec![Call::Reset, Call::Sleep, Call::Save, Call::Load]),
        2 => select(vec!["steel-guitar", "harpsichord"]).prop_map(Call::Voice),
    ]
}

struct Session {
    kind: Kind,
    plugin: Plugin,
    params: Vec<ParamInfo>,
    saved: Vec<u8>,
    /// Every note struck, whether or not it has been released.
    struck: Vec<Address>,
    /// The messages that take back every offset.
    rests: Vec<Timed>,
}

impl Session {
    fn new(kind: Kind, rate: f64) -> Self {
        let mut plugin = kind.open();
        plugin.activate(rate).unwrap();
        Self {
            kind,
            params: plugin.control.params().unwrap(),
            saved: plugin.control.save().unwrap(),
            plugin,
            struck: Vec::new(),
            rests: Vec::new(),
        }
    }

    fn make(&mut self, call: Call) {
        match call {
            Call::Block(frames, gestures) => self.play(frames, gestures),
            Call::Activate(rate) => self.plugin.activate(rate).unwrap(),
            Call::Reset => self.plugin.reset(),
            Call::Sleep => self.plugin.sleep(),
            Call::Save => self.saved = self.plugin.control.save().unwrap(),
            Call::Load => self.plugin.control.load(&self.saved).unwrap(),
            Call::Voice(_) if self.kind == Kind::Effect => {}
            Call::Voice(name) => self.plugin.load_factory_voicing(name).unwrap(),
        }
    }

    fn play(&mut self, frames: usize, gestures: Vec<(f64, Gesture)>) {
        let mut messages = Vec::new();
        for (fraction, gesture) in gestures {
            let message = match gesture {
                Gesture::Send(message) => message,
                Gesture::Modulate(notes, param, travel) => {
                    let param = param.get(&self.params);
                    self.rests
                        .push(Message::Modulation(notes, param.id, 0.0).at(0.0));
                    Message::Modulation(notes, param.id, param.max * (2.0 * travel - 1.0))
                }
                Gesture::Turn(param, travel) => {
                    let param = param.get(&self.params);
                    Message::Param(param.id, param.max * travel)
                }
            };
            if let Message::NoteOn(note, _) = message {
                self.struck.push(note);
            }
            messages.push(((fraction * frames as f64) as u32, message));
        }
        messages.sort_by_key(|&(frame, _)| frame);
        let ([left, right], player) = (noise(0.2), self.plugin.player().unwrap());
        let output = player.play_block(frames, &messages, [&left, &right]);
        // The effect's dry path is not limited: the input at +20 dB adds 1 to the strings' 1.
        let most = if self.kind == Kind::Effect { 2.0 } else { 1.0 };
        let peak = peak(&output.unwrap().concat());
        assert!(peak <= most, "the peak is {peak}");
        self.plugin.control.idle();
    }

    /// Lifts every key and pedal one by one. A note that is stuck would ring for half a minute.
    fn assert_ends_in_silence(mut self) {
        let short = (1..=4).map(|string| format!("res_decay_{string}=0.05 "));
        self.plugin
            .set(&(short.collect::<String>() + "res_strings=Four res_ring=100"))
            .unwrap();
        if self.kind == Kind::Instrument {
            let settings = "seq_run=Off decay=30 decay_track=0 release=0.02 reverb_decay=0.3 \
                            undamped_above=127 damper_leak=0 amp=Off sympathy=0";
            self.plugin.set(settings).unwrap();
        }
        self.plugin.left(0.01, &self.rests);
        let keys = self.struck.iter().map(|&it| Message::NoteOff(it).at(0.0));
        let pedals = (0..CHANNELS).flat_map(|channel| [64, 66].map(|it| cc(0.0, channel, it, 0)));
        self.plugin.left(0.01, &Vec::from_iter(keys.chain(pedals)));
        self.plugin.assert_dies_within(3.0);
    }
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for more sessions, or for others.
fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1983),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn any_session_stays_bounded_and_ends_in_silence(
        kind in select(KINDS.to_vec()),
        rate in select(RATES.to_vec()),
        calls in vec(call(), 1..60),
    ) {
        let mut session = Session::new(kind, rate);
        calls.into_iter().for_each(|call| session.make(call));
        session.assert_ends_in_silence();
    }
}

proptest! {
    #![proptest_config(config(6))]

    #[test]
    fn a_burst_of_4000_events_in_one_block_is_played(
        frames in select(vec![1, 64, 8192]),
        gestures in vec((0.0..1.0, gesture()), 4000),
    ) {
        for kind in KINDS {
            let mut session = Session::new(kind, RATE);
            session.play(frames, gestures.clone());
            session.assert_ends_in_silence();
        }
    }
}

#[test]
fn each_of_4000_notes_struck_on_one_frame_is_reported_as_ended() {
    let note = |id: i32| {
        Address::key(id as i16 % 128)
            .on_channel(id as i16 % 15)
            .with_id(id)
    };
    let mut notes: Vec<_> = (0..4000).map(note).collect();
    let mut timed: Vec<_> = notes.iter().map(|&note| strike(0.0, note)).collect();
    timed.push(Message::NoteOff(Address::ANY).at(0.1));
    let mut plugin = string("polyphony=128");
    assert!((0.01..=1.0).contains(&peak(&plugin.left(0.2, &timed))));
    plugin.assert_dies_within(3.0);
    notes.sort();
    assert!(plugin.ended() == notes, "{} ended", plugin.ended().len());
}
