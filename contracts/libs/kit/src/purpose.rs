//! What a key signs when it lives in a browser extension.
//!
//! An extension wraps whatever a page gives it in `<Bytes>`, and any page may ask. A wrapped hash
//! would look to its user like a login challenge, so the text says what it is for.

use aa_protocol::Hash;
use ink::prelude::vec::Vec;

/// Follows a signature of the text, as against one of the bare hash.
const EXTENSION_MARK: u8 = 1;

#[derive(Clone, Copy)]
pub enum Purpose {
    Operation,
    Message,
}

impl Purpose {
    /// Tells what was signed for a hash, and gives the signature's own `N` bytes.
    pub fn unwrap<'a, const N: usize>(
        self,
        hash: &Hash,
        signature: &'a [u8],
    ) -> Option<(Vec<u8>, &'a [u8; N])> {
        match signature.split_first_chunk()? {
            (signature, []) => Some((hash.to_vec(), signature)),
            (signature, [EXTENSION_MARK]) => Some((self.text(hash), signature)),
            _ => None,
        }
    }

    #[inline(never)]
    fn text(self, hash: &Hash) -> Vec<u8> {
        let start: &[u8] = match self {
            Self::Operation => b"<Bytes>Let my smart account act and spend: operation 0x",
            Self::Message => b"<Bytes>Sign a message as my smart account: 0x",
        };
        let mut text = start.to_vec();
        for byte in hash {
            for digit in [byte >> 4, byte & 15] {
                text.push(b"0123456789abcdef"[usize::from(digit)]);
            }
        }
        text.extend_from_slice(b"</Bytes>");
        text
    }
}
