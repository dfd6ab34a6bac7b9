//! MediaWiki XML: one thread at a time follows the markup and gathers pages into chunks.
//! quick-xml sees only the tags; character data goes round it, to be decoded in parallel.

mod attributes;
mod chunk;
mod dump;
mod past;
mod resumed;
mod structure;
mod text;
mod window;

use std::io::BufRead;

use index_core::Site;
use quick_xml::errors::SyntaxError;
use quick_xml::events::{BytesStart, Event};

use self::structure::{Structure, unended_page};
use self::window::Window;
use crate::error::{Fault, InputErrorKind, Place, quote};
use crate::formats::format::{Chunk, Flow, Format};
use crate::formats::sniff::not_a_dump;
use crate::limits;
use crate::options::ReadOptions;
use crate::source::encoding::BYTE_ORDER_MARK;
use crate::source::stream::Stream;

pub(crate) struct Reader {
    parser: quick_xml::Reader<Window>,
    event: Vec<u8>,
    structure: Structure,
    /// The name of the latest outermost element, unless that is a page or `<siteinfo>`.
    root: Option<String>,
    /// Where text outside any element first appeared.
    junk: Option<Place>,
    /// Set when what follows the root is not XML of ours, and is only read to its end.
    skipping: bool,
    allow_truncated: bool,
    /// Where the input broke off and began again. Unless that is allowed, where the open page seems to.
    restarts: Vec<Place>,
}

impl Reader {
    pub(crate) fn new(stream: Stream, start: Place, options: &ReadOptions) -> Self {
        Self {
            parser: parser(Window::new(stream, start)),
            allow_truncated: options.allow_truncated,
            restarts: Vec::new(),
            event: Vec::new(),
            structure: Structure::new(options.namespaces.clone(), options.calendar),
            root: None,
            junk: None,
            skipping: false,
        }
    }

    fn read_while(&mut self, wanted: impl Fn(&Self) -> bool) -> Result<Flow, Fault> {
        while wanted(self) {
            if self.step().map_err(|fault| self.locate(fault))? == Flow::End {
                return Ok(Flow::End);
            }
        }
        Ok(Flow::More)
    }

    /// Gives a fault its place, or gives the earlier fault that caused it.
    fn locate(&mut self, mut fault: Fault) -> Fault {
        if matches!(fault.kind, InputErrorKind::NotADump | InputErrorKind::Stub) {
            return fault;
        }
        if !self.allow_truncated
            && let Some(&place) = self.restarts.first()
            && let Some(title) = self.structure.open_page()
        {
            fault = Fault::truncated(unended_page(title)).at(place);
        }
        if fault.salvageable
            && let Err(stub) = self.structure.check_not_stub()
        {
            return stub;
        }
        fault.at(self.parser.get_mut().place())
    }

    /// Takes one tag, or the character data at hand.
    fn step(&mut self) -> Result<Flow, Fault> {
        let window = self.parser.get_mut();
        let bytes = window.available()?;
        let mut length = match bytes {
            [] => return self.finish().map(|()| Flow::End),
            _ if self.skipping => bytes.len(),
            [b'<', ..] => return self.markup().map(|()| Flow::More),
            _ => memchr::memchr(b'<', bytes).unwrap_or(bytes.len()),
        };
        if self.structure.depth() > 0 {
            self.structure.characters(&bytes[..length])?;
        } else if self.junk.is_none() {
            let is_blank = |byte: &u8| byte.is_ascii_whitespace() || BYTE_ORDER_MARK.contains(byte);
            match bytes[..length].iter().position(|byte| !is_blank(byte)) {
                Some(0) => self.junk = Some(window.place()),
                Some(blanks) => length = blanks,
                None => {}
            }
        }
        window.consume(length);
        Ok(Flow::More)
    }

    /// Drops half a page, if a whole one follows it here and that is allowed. Says whether it did.
    fn resume(&mut self) -> bool {
        let (window, in_page) = (self.parser.get_mut(), self.structure.open_page().is_some());
        if !in_page && !self.allow_truncated {
            // Markup in a page's text only looked like a restart.
            self.restarts.clear();
        }
        let Some(restart) = resumed::restart(window.peek(resumed::LOOKAHEAD), in_page) else {
            return false;
        };
        self.restarts.push(window.place());
        if self.allow_truncated {
            window.consume(restart.half_tag);
            // A new parser, since the old one waits for the end tags of the half page.
            self.parser = parser(window.detach());
            self.structure.abandon(restart.is_root);
            self.root.take_if(|_| restart.is_root);
        }
        self.allow_truncated
    }

    fn markup(&mut self) -> Result<(), Fault> {
        if self.resume() {
            return Ok(());
        }
        let outside = self.structure.depth() == 0;
        let after_root = outside && self.root.is_some();
        let window = self.parser.get_mut();
        let place = outside.then(|| window.place());
        window.allow(match self.structure.in_text() {
            true => limits::PAGE_BYTES,
            false => limits::MARKUP_BYTES,
        });
        self.event.clear();
        let (tag, is_empty) = match self.parser.read_event_into(&mut self.event) {
            Ok(Event::Start(tag)) => (tag, false),
            Ok(Event::Empty(tag)) => (tag, true),
            Ok(Event::End(tag)) => return self.structure.end(Some(&tag)),
            Ok(Event::CData(text)) => return self.structure.literal(&text),
            Ok(Event::DocType(name)) if !after_root && is_html(&name) => return Err(html_page()),
            Ok(_) => return Ok(()),
            Err(quick_xml::Error::Io(error)) => return Err(Fault::from(&*error)),
            Err(_) if after_root => {
                self.skip_the_rest(place);
                return Ok(());
            }
            Err(error) => return Err(self.explain(&error)),
        };
        if outside {
            let name = tag.local_name().into_inner().to_ascii_lowercase();
            match name.as_str() {
                "page" | "siteinfo" => self.root = None,
                // Documents may follow one another, as `cat` leaves them.
                name if after_root && name != "mediawiki" && Some(name) != self.root.as_deref() => {
                    self.skip_the_rest(place);
                    return Ok(());
                }
                _ if is_html_element(&tag) => return Err(html_page()),
                _ => self.root = Some(name),
            }
        }
        let window = self.parser.get_mut();
        self.structure.start(&tag, is_empty, || window.place())
    }

    fn skip_the_rest(&mut self, place: Option<Place>) {
        self.junk = self.junk.or(place);
        self.skipping = true;
    }

    fn explain(&mut self, error: &quick_xml::Error) -> Fault {
        let at_end = matches!(self.parser.get_mut().available(), Ok([]));
        match error {
            quick_xml::Error::Syntax(SyntaxError::InvalidBangMarkup) if !at_end => {
                Fault::malformed(format!("the XML is malformed: {error}"))
            }
            quick_xml::Error::Syntax(_) if at_end => self.truncated(),
            quick_xml::Error::Encoding(_) => Fault::malformed(
                "the text is not valid UTF-8; if it is in another encoding, save it as UTF-8",
            ),
            _ => {
                let detail = String::from_iter(error.to_string().chars().take(200));
                Fault::malformed(format!("the XML is malformed: {detail}"))
            }
        }
    }

    fn truncated(&self) -> Fault {
        Fault::truncated(match (self.structure.open_page(), &self.root) {
            (Some(""), _) => "it ends within a page".to_owned(),
            (Some(title), _) => format!("it ends within the page {}", quote(title)),
            (None, Some(root)) => format!("it ends before the end of its root, {}", quote(root)),
            (None, None) => "it ends within the markup".to_owned(),
        })
    }

    fn finish(&self) -> Result<(), Fault> {
        let no_pages = self.structure.pages_begun == 0;
        match self.root.as_deref() {
            Some(root) if no_pages && root != "mediawiki" => Err(not_a_dump(&format!(
                "XML with the root {} and no <page> in it",
                quote(root)
            ))),
            _ if self.structure.depth() > 0 => Err(self.truncated()),
            None if no_pages => Err(not_a_dump("XML without a root element")),
            _ => self.structure.check_not_stub(),
        }
    }
}

impl Format for Reader {
    /// Reads up to the first page. A fault on the way is the outcome of the whole input.
    fn read_site(&mut self) -> Result<Site, Fault> {
        self.read_while(|reader| reader.structure.pages_begun == 0)?;
        Ok(self.structure.site.clone())
    }

    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault> {
        let stop = self.parser.get_ref().position() + bytes as u64;
        self.read_while(|reader| reader.parser.get_ref().position() < stop)
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        let pages = self.structure.take_chunk()?;
        Some(Chunk::new(|_| pages.parse()))
    }

    fn warnings(&self) -> Vec<String> {
        let junk = self.junk.map(|Place { line, .. }| {
            format!("ignored junk after the root element, from line {line}")
        });
        let textless = match self.structure.textless {
            0 => None,
            1 => Some("left out 1 page that has no revision with text".to_owned()),
            count => Some(format!(
                "left out {count} pages that have no revision with text"
            )),
        };
        let restarts = self.restarts.first().filter(|_| self.allow_truncated).map(|Place { line, .. }| {
            let more = match self.restarts.len() - 1 {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            format!("the input breaks off and begins again at line {line}{more}; only the complete pages were taken")
        });
        junk.into_iter().chain(textless).chain(restarts).collect()
    }
}

fn parser(window: Window) -> quick_xml::Reader<Window> {
    let mut parser = quick_xml::Reader::from_reader(window);
    // Streams cut from a multistream dump may end with the root's end tag alone.
    parser.config_mut().allow_unmatched_ends = true;
    parser
}

fn is_html(doctype: &str) -> bool {
    let name = doctype.split_whitespace().next().unwrap_or_default();
    name.eq_ignore_ascii_case("html")
}

fn is_html_element(tag: &BytesStart<'_>) -> bool {
    let name = tag.local_name().into_inner();
    let mut known = "html head body title meta script h1 h2 div p br center".split(' ');
    known.any(|known| name.eq_ignore_ascii_case(known))
}

fn html_page() -> Fault {
    not_a_dump("an HTML page, perhaps an error that was saved in place of the download")
}
