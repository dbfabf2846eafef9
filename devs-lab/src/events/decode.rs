//! Bytes to text with `\n` line ends, a piece at a time.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Stands for bytes that the encoding cannot read. It is a noncharacter, so no text has it.
pub(super) const UNREADABLE: char = '\u{FDD0}';

/// How much of a file in an unknown code page is kept to guess that page from.
const SAMPLE: usize = 1 << 16;

pub(super) struct Decoder {
    stated: Option<&'static Encoding>,
    decoder: Option<encoding_rs::Decoder>,
    /// The first bytes, held until there are enough to tell the encoding.
    head: Vec<u8>,
    /// Lines that are not UTF-8, in a file that does not say what it is.
    sample: Vec<u8>,
    after_return: bool,
}

impl Decoder {
    pub fn new(stated: Option<&'static Encoding>) -> Self {
        Self { stated, decoder: None, head: Vec::new(), sample: Vec::new(), after_return: false }
    }

    /// Appends the text of `bytes`. The error says what the file is, if it is no text.
    pub fn push(
        &mut self,
        bytes: &[u8],
        last: bool,
        text: &mut String,
    ) -> Result<(), &'static str> {
        if self.decoder.is_some() {
            self.decode(bytes, last, text);
            return Ok(());
        }
        self.head.extend_from_slice(bytes);
        if last || self.head.len() >= 4 || self.head.ends_with(b"\n") {
            let head = std::mem::take(&mut self.head);
            self.decoder = Some(sniff(&head, self.stated)?.new_decoder_with_bom_removal());
            self.decode(&head, last, text);
        }
        Ok(())
    }

    /// The likeliest code page of the unreadable bytes, unless the encoding is known.
    pub fn guess(&self) -> Option<&'static Encoding> {
        use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.sample, true).then(|| detector.guess(None, Utf8Detection::Deny))
    }

    fn decode(&mut self, mut bytes: &[u8], last: bool, text: &mut String) {
        use encoding_rs::DecoderResult::{InputEmpty, Malformed, OutputFull};
        let Some(decoder) = &mut self.decoder else { return };
        let unknown = self.stated.is_none() && decoder.encoding() == UTF_8;
        if unknown && self.sample.len() < SAMPLE && str::from_utf8(bytes).is_err() {
            let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
            self.sample
                .extend(lines.filter(|line| str::from_utf8(line).is_err()).flatten().take(SAMPLE));
        }
        let mut piece = String::with_capacity(4096);
        loop {
            let (result, read) =
                decoder.decode_to_string_without_replacement(bytes, &mut piece, last);
            // Nearly every code page has its no-break space here, and spreadsheets pad with it.
            let padding =
                unknown && matches!(result, Malformed(1, 0)) && bytes[..read].ends_with(&[0xA0]);
            bytes = &bytes[read..];
            append(text, &piece, &mut self.after_return);
            piece.clear();
            match result {
                InputEmpty => return,
                OutputFull => {}
                Malformed(..) => {
                    text.push(if padding { '\u{A0}' } else { UNREADABLE });
                    self.after_return = false;
                }
            }
        }
    }
}

fn append(text: &mut String, piece: &str, after_return: &mut bool) {
    if !*after_return && piece.is_ascii() && !piece.contains('\r') {
        return text.push_str(piece);
    }
    for c in piece.chars() {
        match c {
            '\n' if *after_return => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            c => text.push(c),
        }
        *after_return = c == '\r';
    }
}

fn sniff(
    head: &[u8],
    stated: Option<&'static Encoding>,
) -> Result<&'static Encoding, &'static str> {
    match head {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => Err("a workbook or an archive"),
        [0x1F, 0x8B, ..] => Err("a compressed file"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("UTF-32"),
        _ => Ok(Encoding::for_bom(head).map(|(encoding, _)| encoding).or(stated).unwrap_or_else(
            || {
                // Without a mark, UTF-16 shows in the zero byte of each digit and separator.
                let head = &head[..head.len().min(1024)];
                let zeros =
                    |first| head.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
                match (zeros(0), zeros(1)) {
                    (even, odd) if even.max(odd) * 4 <= head.len() => UTF_8,
                    (even, odd) if even > odd => UTF_16BE,
                    _ => UTF_16LE,
                }
            },
        )),
    }
}
