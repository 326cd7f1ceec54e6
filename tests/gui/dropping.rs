//! A file that is dragged from another application, by X11's XDND protocol.

use std::path::Path;
use std::thread;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

use crate::desk::{Desk, INSTRUMENT};
use crate::guests::Guest;
use crate::in_both_formats;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndEnter, XdndPosition, XdndStatus, XdndDrop, XdndFinished, XdndSelection, XdndActionCopy,
        UriList: b"text/uri-list",
    }
}

/// Drops a file on the one child of the host's window, and returns once that has taken it.
fn drag(path: &Path, host: u32) {
    let x11 = RustConnection::connect(None).unwrap().0;
    let atoms = Atoms::new(&x11).unwrap().reply().unwrap();
    let target = x11.query_tree(host).unwrap().reply().unwrap().children[0];
    let (root, source) = (x11.setup().roots[0].root, x11.generate_id().unwrap());
    (x11.create_window(
        0,
        source,
        root,
        0,
        0,
        1,
        1,
        0,
        WindowClass::INPUT_ONLY,
        0,
        &Default::default(),
    ))
    .unwrap();
    (x11.set_selection_owner(source, atoms.XdndSelection, CURRENT_TIME)).unwrap();
    let send = |kind, data: [u32; 5]| {
        let message = ClientMessageEvent::new(32, target, kind, data);
        x11.send_event(false, target, EventMask::NO_EVENT, message)
            .unwrap()
            .check()
            .unwrap();
    };
    send(
        atoms.XdndEnter,
        [source, 5 << 24, atoms.UriList, NONE, NONE],
    );
    send(
        atoms.XdndPosition,
        [
            source,
            0,
            300 << 16 | 300,
            CURRENT_TIME,
            atoms.XdndActionCopy,
        ],
    );
    loop {
        match x11.wait_for_event().unwrap() {
            Event::SelectionRequest(wish) => {
                let list = format!("file://{}\r\n", path.display()).replace(' ', "%20");
                let (window, property) = (wish.requestor, wish.property);
                (x11.change_property8(
                    PropMode::REPLACE,
                    window,
                    property,
                    wish.target,
                    list.as_bytes(),
                ))
                .unwrap();
                let answer = SelectionNotifyEvent {
                    response_type: SELECTION_NOTIFY_EVENT,
                    sequence: 0,
                    time: wish.time,
                    requestor: window,
                    selection: wish.selection,
                    target: wish.target,
                    property,
                };
                x11.send_event(false, window, EventMask::NO_EVENT, answer)
                    .unwrap()
                    .check()
                    .unwrap();
            }
            Event::ClientMessage(status) if status.type_ == atoms.XdndStatus => {
                assert!(status.data.as_data32()[1] & 1 == 1, "the drag is refused");
                send(atoms.XdndDrop, [source, 0, CURRENT_TIME, 0, 0]);
            }
            Event::ClientMessage(end) if end.type_ == atoms.XdndFinished => return,
            _ => {}
        }
    }
}

in_both_formats!(a_dropped_preset_is_loaded);

fn a_dropped_preset_is_loaded<G: Guest>() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Sent to me.toml");
    std::fs::write(&path, "format = 3\n[values]\ndecay = 20").unwrap();
    let mut desk = Desk::<G>::new(INSTRUMENT);
    desk.open();
    let (before, host) = (desk.value("decay"), desk.screen.handle() as u32);
    let hand = thread::spawn(move || drag(&path, host));
    desk.wait_for("the preset", |desk| desk.field("preset") == "Sent to me");
    assert!(desk.value("decay") > before);
    hand.join().unwrap();
}
