//! A pseudo-terminal, on which `sumac index` draws its progress and so names the step that it is in.

use std::fs::File;
use std::io::Read;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

pub struct Terminal {
    master: File,
    /// The last frames that were drawn.
    drawn: String,
}

impl Terminal {
    /// Also gives the end that a process draws on.
    pub fn open() -> (Self, File) {
        let open = || -> rustix::io::Result<_> {
            let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
            pty::unlockpt(&master)?;
            rustix::io::ioctl_fionbio(&master, true)?;
            let (name, flags) = (pty::ptsname(&master, [])?, OFlags::WRONLY | OFlags::NOCTTY);
            Ok((master, rustix::fs::open(name, flags, Mode::empty())?))
        };
        let (master, screen) = open().expect("a pseudo-terminal opens");
        let terminal = Self {
            master: master.into(),
            drawn: String::new(),
        };
        (terminal, screen.into())
    }

    pub fn text(&mut self) -> &str {
        let mut bytes = Vec::new();
        // It ends in an error once all that there is has been read.
        self.master.read_to_end(&mut bytes).ok();
        let old = self.drawn.len().saturating_sub(1000);
        self.drawn.drain(..self.drawn.floor_char_boundary(old));
        self.drawn += &String::from_utf8_lossy(&bytes);
        &self.drawn
    }

    /// The name in the last whole frame such as `Writing the index of 9 pages: merging words, 40% (3s)`.
    pub fn step(&mut self) -> Option<&str> {
        let mut frames = self.text().rsplit("Writing the index of ");
        frames.find_map(|frame| {
            let (step, _) = frame.split_once(" pages: ")?.1.split_once(" (")?;
            step.split(',').next()
        })
    }
}
