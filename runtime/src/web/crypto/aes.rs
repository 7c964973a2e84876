//! AES, a piece at a time. The `aes-gcm` crate takes only whole messages, so GCM is put together from its two parts.

use std::cell::RefCell;

use aes::cipher::consts::U16;
use aes::cipher::{
    BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, BlockSizeUser, InnerIvInit, KeyInit,
    StreamCipher,
};
use aes::{Aes128, Aes192, Aes256, Block};
use espalier_engine::{Call, Completion, Context, Value};
use ghash::GHash;
use ghash::universal_hash::UniversalHash;
use subtle::{Choice, ConstantTimeEq, ConstantTimeGreater};

use super::jobs::{self, Attempt, Failure, Product, Work, copied, word};
use crate::host::bytes::size;
use crate::host::declare::Method;

pub(super) const NATIVES: &[Method] = &[("runCipher", 8, run_cipher), ("startCipher", 4, start_cipher)];

const BLOCK: usize = 16;
const KEY_LENGTH: Failure = Failure::Refused("ERR_CRYPTO_INVALID_KEYLEN", "Invalid key length");
const IV_LENGTH: Failure = Failure::Refused("ERR_CRYPTO_INVALID_IV", "Invalid initialization vector");
const PARTIAL_BLOCK: Failure =
    Failure::Refused("ERR_OSSL_WRONG_FINAL_BLOCK_LENGTH", "error:1C80006B:Provider routines::wrong final block length");
const BAD_PADDING: Failure = Failure::Refused("ERR_OSSL_BAD_DECRYPT", "error:1C800064:Provider routines::bad decrypt");
const NOT_AUTHENTIC: Failure = Failure::Refused("", "Unsupported state or unable to authenticate data");
const BAD_STATE: Failure = Failure::Refused("", "Trying to add data in unsupported state");
/// GCM's counter has 32 bits, and two of its values are kept back.
const LONGEST_GCM_TEXT: u64 = ((1 << 32) - 2) * BLOCK as u64;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Ecb,
    Cbc,
    Ctr,
    Gcm,
    Wrap,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Encrypt,
    Decrypt,
}

/// Changes bytes in place. In a mode of blocks, it takes whole blocks.
type Transform = Box<dyn FnMut(&mut [u8]) + Send>;

fn blocks(bytes: &mut [u8]) -> &mut [Block] {
    Block::slice_as_chunks_mut(bytes).0
}

fn transform_with<C>(key: &[u8], mode: Mode, direction: Direction, iv: &Block) -> Attempt<Transform>
where
    C: KeyInit + BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + Send + 'static,
{
    let cipher = C::new_from_slice(key).map_err(|_| KEY_LENGTH)?;
    Ok(match (mode, direction) {
        (Mode::Ecb | Mode::Wrap, Direction::Encrypt) => Box::new(move |bytes| cipher.encrypt_blocks(blocks(bytes))),
        (Mode::Ecb | Mode::Wrap, Direction::Decrypt) => Box::new(move |bytes| cipher.decrypt_blocks(blocks(bytes))),
        (Mode::Cbc, Direction::Encrypt) => {
            let mut chain = cbc::Encryptor::inner_iv_init(cipher, iv);
            Box::new(move |bytes| chain.encrypt_blocks(blocks(bytes)))
        }
        (Mode::Cbc, Direction::Decrypt) => {
            let mut chain = cbc::Decryptor::inner_iv_init(cipher, iv);
            Box::new(move |bytes| chain.decrypt_blocks(blocks(bytes)))
        }
        (Mode::Ctr, _) => {
            let mut stream = ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(cipher, iv));
            Box::new(move |bytes| stream.apply_keystream(bytes))
        }
        (Mode::Gcm, _) => {
            let mut stream = ctr::Ctr32BE::from_core(ctr::CtrCore::inner_iv_init(cipher, iv));
            Box::new(move |bytes| stream.apply_keystream(bytes))
        }
    })
}

fn transform(key: &[u8], mode: Mode, direction: Direction, iv: &Block) -> Attempt<Transform> {
    match key.len() {
        16 => transform_with::<Aes128>(key, mode, direction, iv),
        24 => transform_with::<Aes192>(key, mode, direction, iv),
        _ => transform_with::<Aes256>(key, mode, direction, iv),
    }
}

/// GHASH over two runs of bytes and their lengths: NIST SP 800-38D, section 7.1.
struct Authenticator {
    hash: GHash,
    unhashed: Vec<u8>,
    associated_length: u64,
    /// It is known once the associated data has ended.
    text_length: Option<u64>,
    mask: Block,
}

impl Authenticator {
    fn new(hash: GHash, mask: Block) -> Self {
        Self { hash, unhashed: Vec::new(), associated_length: 0, text_length: None, mask }
    }

    fn absorb(&mut self, bytes: &[u8]) {
        let (head, rest) = bytes.split_at(bytes.len().min(BLOCK - self.unhashed.len()));
        self.unhashed.extend(head);
        if self.unhashed.len() == BLOCK {
            self.pad();
            let (whole, tail) = Block::slice_as_chunks(rest);
            self.hash.update(whole);
            self.unhashed.extend(tail);
        }
    }

    fn pad(&mut self) {
        self.hash.update_padded(&self.unhashed);
        self.unhashed.clear();
    }

    fn add_associated(&mut self, bytes: &[u8]) -> Attempt<()> {
        if self.text_length.is_some() {
            return Err(BAD_STATE);
        }
        self.associated_length += bytes.len() as u64;
        self.absorb(bytes);
        Ok(())
    }

    fn add_text(&mut self, bytes: &[u8]) {
        if self.text_length.is_none() {
            self.pad();
        }
        *self.text_length.get_or_insert(0) += bytes.len() as u64;
        self.absorb(bytes);
    }

    fn tag(&mut self) -> Block {
        self.pad();
        let lengths = [self.associated_length, self.text_length.unwrap_or(0)].map(|bytes| (bytes * 8).to_be_bytes());
        self.hash.update_padded(lengths.as_flattened());
        let mut tag = self.hash.clone().finalize();
        tag.iter_mut().zip(&self.mask).for_each(|(byte, mask)| *byte ^= mask);
        tag
    }
}

struct Cipher {
    mode: Mode,
    direction: Direction,
    transform: Transform,
    /// The input that makes no whole block yet, or may end in padding. For key wrapping, the initial value.
    held: Vec<u8>,
    is_padded: bool,
    authenticator: Option<Authenticator>,
}

impl Cipher {
    fn new(mode: Mode, direction: Direction, key: &[u8], iv: &[u8]) -> Attempt<Self> {
        let mut authenticator = None;
        let mut held = Vec::new();
        let transform = match mode {
            Mode::Cbc | Mode::Ctr => transform(key, mode, direction, iv.try_into().map_err(|_| IV_LENGTH)?)?,
            Mode::Wrap if iv.len() != BLOCK / 2 => return Err(IV_LENGTH),
            Mode::Ecb | Mode::Wrap => {
                held.extend(iv);
                transform(key, mode, direction, &Block::default())?
            }
            Mode::Gcm if iv.is_empty() => return Err(IV_LENGTH),
            Mode::Gcm => {
                let mut subkey = Block::default();
                transform(key, Mode::Ecb, Direction::Encrypt, &subkey)?(&mut subkey);
                let hash = GHash::new(&subkey);
                let mut stream = transform(key, mode, direction, &first_counter(&hash, iv))?;
                let mut mask = Block::default();
                stream(&mut mask);
                authenticator = Some(Authenticator::new(hash, mask));
                stream
            }
        };
        Ok(Self { mode, direction, transform, held, is_padded: true, authenticator })
    }

    fn update(&mut self, mut bytes: Vec<u8>) -> Attempt<Vec<u8>> {
        match self.mode {
            Mode::Wrap => return self.wrap(bytes),
            Mode::Ecb | Mode::Cbc => {
                bytes.splice(..0, self.held.drain(..));
                let may_be_padding = self.is_padded && self.direction == Direction::Decrypt;
                self.held = bytes.split_off(bytes.len().saturating_sub(may_be_padding.into()) / BLOCK * BLOCK);
            }
            Mode::Ctr | Mode::Gcm => {}
        }
        let Some(authenticator) = &mut self.authenticator else {
            (self.transform)(&mut bytes);
            return Ok(bytes);
        };
        if authenticator.text_length.unwrap_or(0) + bytes.len() as u64 > LONGEST_GCM_TEXT {
            return Err(BAD_STATE);
        }
        if self.direction == Direction::Decrypt {
            authenticator.add_text(&bytes);
        }
        (self.transform)(&mut bytes);
        if self.direction == Direction::Encrypt {
            authenticator.add_text(&bytes);
        }
        Ok(bytes)
    }

    /// Gives the last bytes, or the tag of an encryption in GCM. A decryption in GCM checks `tag`.
    fn finish(&mut self, tag: &[u8]) -> Attempt<Vec<u8>> {
        if let Some(authenticator) = &mut self.authenticator {
            let own = authenticator.tag();
            return match self.direction {
                Direction::Encrypt => Ok(own.to_vec()),
                Direction::Decrypt if !tag.is_empty() && bool::from(own[..tag.len().min(BLOCK)].ct_eq(tag)) => {
                    Ok(Vec::new())
                }
                Direction::Decrypt => Err(NOT_AUTHENTIC),
            };
        }
        if matches!(self.mode, Mode::Ctr | Mode::Wrap) {
            return Ok(Vec::new());
        }
        let mut last = std::mem::take(&mut self.held);
        if self.is_padded && self.direction == Direction::Encrypt {
            last.resize(BLOCK, (BLOCK - last.len()) as u8);
        }
        if last.len() != BLOCK && (self.is_padded || !last.is_empty()) {
            return Err(PARTIAL_BLOCK);
        }
        (self.transform)(&mut last);
        if self.is_padded && self.direction == Direction::Decrypt {
            last.truncate(BLOCK - padding_length(&last)?);
        }
        Ok(last)
    }

    /// <https://www.rfc-editor.org/rfc/rfc3394#section-2.2>
    fn wrap(&mut self, mut bytes: Vec<u8>) -> Attempt<Vec<u8>> {
        const HALF: usize = BLOCK / 2;
        if self.direction == Direction::Encrypt {
            bytes.splice(..0, self.held.iter().copied());
        }
        if bytes.len() < 3 * HALF || !bytes.len().is_multiple_of(HALF) {
            return Err(BAD_STATE);
        }
        let halves = bytes.as_chunks_mut::<HALF>().0;
        let count = halves.len() - 1;
        let mixed = |half, step: usize| (u64::from_be_bytes(half) ^ (step as u64 + 1)).to_be_bytes();
        for turn in 0..6 * count {
            let step = if self.direction == Direction::Encrypt { turn } else { 6 * count - 1 - turn };
            let at = 1 + step % count;
            let mut block = [halves[0], halves[at]];
            if self.direction == Direction::Decrypt {
                block[0] = mixed(block[0], step);
            }
            (self.transform)(block.as_flattened_mut());
            halves[0] = if self.direction == Direction::Encrypt { mixed(block[0], step) } else { block[0] };
            halves[at] = block[1];
        }
        match self.direction {
            Direction::Encrypt => Ok(bytes),
            Direction::Decrypt if bool::from(bytes[..HALF].ct_eq(&self.held)) => Ok(bytes.split_off(HALF)),
            Direction::Decrypt => Err(BAD_STATE),
        }
    }

    /// `(mode, decrypts, key, iv)`
    fn from_arguments(cx: &mut Context, arguments: &[Value]) -> Completion<Self> {
        let [mode, decrypts, key, iv, ..] = arguments else { return Err(KEY_LENGTH.throw(cx)) };
        let mode = match &*word(mode) {
            "ecb" => Mode::Ecb,
            "cbc" => Mode::Cbc,
            "ctr" => Mode::Ctr,
            "wrap" => Mode::Wrap,
            _ => Mode::Gcm,
        };
        let direction = if decrypts.to_boolean() { Direction::Decrypt } else { Direction::Encrypt };
        Self::new(mode, direction, &copied(cx, key)?, &copied(cx, iv)?).map_err(|failure| failure.throw(cx))
    }

    fn add_associated(&mut self, bytes: &[u8]) -> Attempt<()> {
        self.authenticator.as_mut().ok_or(BAD_STATE)?.add_associated(bytes)
    }
}

fn first_counter(hash: &GHash, iv: &[u8]) -> Block {
    let mut counter = Block::default();
    if iv.len() == 12 {
        counter[..12].copy_from_slice(iv);
        counter[15] = 1;
        return counter;
    }
    let mut hashed = Authenticator::new(hash.clone(), counter);
    hashed.add_text(iv);
    hashed.tag()
}

/// The time that it takes does not tell which byte was wrong.
fn padding_length(block: &[u8]) -> Attempt<usize> {
    let length = block[BLOCK - 1];
    let mut is_wrong: Choice = length.ct_eq(&0) | length.ct_gt(&(BLOCK as u8));
    for (back, byte) in (0u8..).zip(block.iter().rev()) {
        is_wrong |= length.ct_gt(&back) & !byte.ct_eq(&length);
    }
    if is_wrong.into() { Err(BAD_PADDING) } else { Ok(length.into()) }
}

/// Gives a function: `('update', data)`, `('associate', data)`, `('pad', isPadded)` or `('finish', tag)`.
fn start_cipher(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let cipher = RefCell::new(Cipher::from_arguments(cx, call.args())?);
    let handle = cx.closure("cipher", 2, &[], move |cx, call| {
        let action = word(call.arg(0));
        if action == "pad" {
            cipher.borrow_mut().is_padded = call.arg(1).to_boolean();
            return Ok(Value::UNDEFINED);
        }
        let bytes = copied(cx, call.arg(1))?;
        let result = match &*action {
            "update" => cipher.borrow_mut().update(bytes),
            "associate" => cipher.borrow_mut().add_associated(&bytes).map(|()| Vec::new()),
            _ => cipher.borrow_mut().finish(&bytes),
        };
        jobs::deliver(cx, result.map(Product::Bytes))
    });
    Ok(handle.into())
}

/// `(callback, data, associated data, tag's length, mode, decrypts, key, iv)`. In GCM the tag follows the ciphertext.
fn run_cipher(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut data = copied(cx, call.arg(1))?;
    let associated = copied(cx, call.arg(2))?;
    let tag_length = size(call.arg(3));
    let mut cipher = Cipher::from_arguments(cx, call.args_from(4))?;
    let work: Work = Box::new(move |_| {
        let mut tag = Vec::new();
        if cipher.mode == Mode::Gcm {
            cipher.add_associated(&associated)?;
            if cipher.direction == Direction::Decrypt {
                tag = data.split_off(data.len().checked_sub(tag_length).ok_or(NOT_AUTHENTIC)?);
            }
        }
        let mut output = cipher.update(data)?;
        let last = cipher.finish(&tag)?;
        output.extend(last.into_iter().take(if cipher.mode == Mode::Gcm { tag_length } else { BLOCK }));
        Ok(Product::Bytes(output))
    });
    jobs::run(cx, call.arg(0), work)
}
