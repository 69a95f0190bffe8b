//! A network as one text in a day file: base64 of zlib of postcard. Its layout is part of the file format.

use std::io::Read;
use std::ops::Deref;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Network;

const MOST_BYTES: u64 = 256 << 20;

#[derive(Clone, Default)]
pub struct Packed {
    network: Arc<Network>,
    text: Arc<str>,
}

impl Packed {
    pub(crate) fn new(network: Network) -> Self {
        let (bytes, mut packed) = (postcard::to_stdvec(&network).unwrap_or_default(), Vec::new());
        // Neither can fail in memory.
        _ = ZlibEncoder::new(&bytes[..], Compression::fast()).read_to_end(&mut packed);
        Self { network: Arc::new(network), text: BASE64_STANDARD.encode(packed).into() }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn read(text: String) -> Result<Self, &'static str> {
        Self::unpack(text).ok_or("is damaged: take it out, and give the day its road times again")
    }

    fn unpack(text: String) -> Option<Self> {
        let (packed, mut bytes) = (BASE64_STANDARD.decode(&text).ok()?, Vec::new());
        ZlibDecoder::new(&packed[..]).take(MOST_BYTES).read_to_end(&mut bytes).ok()?;
        let network = postcard::from_bytes(&bytes).ok().filter(Network::is_sound)?;
        Some(Self { network: Arc::new(network), text: text.into() })
    }
}

impl Deref for Packed {
    type Target = Network;

    fn deref(&self) -> &Network {
        &self.network
    }
}

impl PartialEq for Packed {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.text, &other.text) || self.text == other.text
    }
}

impl std::fmt::Debug for Packed {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "a network of {} places", self.ends.len())
    }
}

impl Serialize for Packed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

impl<'de> Deserialize<'de> for Packed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::read(String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
