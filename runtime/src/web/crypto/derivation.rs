//! Digests and keys derived from secrets, as work for another thread.

use espalier_engine::{Call, Completion, Context, Value};

use super::hashes::Hash;
use super::jobs::{self, Attempt, CANCELLED, Failure, Product, Work, copied, copied_if_given};
use crate::host::bytes::size;
use crate::host::declare::Method;

pub(super) const NATIVES: &[Method] =
    &[("digest", 4, digest), ("hkdf", 6, hkdf), ("pbkdf2", 6, pbkdf2), ("scrypt", 7, scrypt)];

/// Work of up to this many blocks is over sooner than a thread would start.
const FEW_BLOCKS: usize = 1000;

/// `(callback, hash, data, key)`
fn digest(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let hash = Hash::named(cx, call.arg(1))?;
    let data = copied(cx, call.arg(2))?;
    let key = copied_if_given(cx, call.arg(3))?;
    jobs::run(cx, call.arg(0), Box::new(move |_| Ok(Product::Bytes(hash.digest(key.as_deref(), &data)))))
}

/// All derivations start with `(callback, secret, salt, length)`.
fn common_arguments(cx: &mut Context, call: &Call<'_>) -> Completion<(Vec<u8>, Vec<u8>, usize)> {
    let length = size(call.arg(3));
    cx.reserve(length)?;
    Ok((copied(cx, call.arg(1))?, copied(cx, call.arg(2))?, length))
}

/// `(…, hash, info)`
fn hkdf(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (secret, salt, length) = common_arguments(cx, &call)?;
    let hash = Hash::named(cx, call.arg(4))?;
    let info = copied(cx, call.arg(5))?;
    let work: Work = Box::new(move |_| {
        let mut output = vec![0; length];
        let fits = (hash.hkdf)(&secret, &salt, &info, &mut output);
        fits.then_some(Product::Bytes(output))
            .ok_or(Failure::Refused("ERR_CRYPTO_INVALID_KEYLEN", "Invalid key length"))
    });
    jobs::run(cx, call.arg(0), work)
}

/// `(…, hash, iterations)`
fn pbkdf2(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (password, salt, length) = common_arguments(cx, &call)?;
    let hash = Hash::named(cx, call.arg(4))?;
    let iterations = size(call.arg(5));
    let is_short = iterations.saturating_mul(length.div_ceil((hash.size)())) <= FEW_BLOCKS;
    let work: Work = Box::new(move |is_cancelled| {
        let mut output = vec![0; length];
        stretch(hash, &password, &salt, iterations, &mut output, is_cancelled)?;
        Ok(Product::Bytes(output))
    });
    if is_short { jobs::run(cx, call.arg(0), work) } else { jobs::run_long(cx, call.arg(0), work) }
}

/// <https://www.rfc-editor.org/rfc/rfc8018#section-5.2>. The `pbkdf2` crate's loop cannot be stopped, and may take days.
fn stretch(
    hash: &Hash,
    password: &[u8],
    salt: &[u8],
    iterations: usize,
    output: &mut [u8],
    is_cancelled: &dyn Fn() -> bool,
) -> Attempt<()> {
    let keyed = (hash.start)(Some(password));
    let mut salted = keyed.copy();
    salted.add(salt);
    for (number, block) in (1u32..).zip(output.chunks_mut((hash.size)())) {
        let mut first = salted.copy();
        first.add(&number.to_be_bytes());
        let mut link = first.result();
        for iteration in 0..iterations {
            if is_cancelled() {
                return Err(CANCELLED);
            }
            if iteration > 0 {
                keyed.iterate(&mut link);
            }
            block.iter_mut().zip(&link).for_each(|(sum, byte)| *sum ^= byte);
        }
    }
    Ok(())
}

/// `(…, the logarithm of N, r, p)`
fn scrypt(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (password, salt, length) = common_arguments(cx, &call)?;
    let [cost, block_size, lanes] = [4, 5, 6].map(|at| u32::try_from(size(call.arg(at))).unwrap_or(0));
    let parameters = block_size
        .checked_mul(lanes)
        .and_then(|_| scrypt::Params::new(u8::try_from(cost).ok()?, block_size, lanes).ok())
        .ok_or_else(|| Failure::Refused("ERR_CRYPTO_INVALID_SCRYPT_PARAMS", "Invalid scrypt params").throw(cx))?;
    let blocks = (parameters.n() as usize).saturating_add(lanes as usize);
    cx.reserve(blocks.saturating_mul(128 * block_size as usize).saturating_add(length))?;
    let work: Work = Box::new(move |_| {
        let mut output = vec![0; length];
        // The one length that it refuses is zero, which needs no work.
        let _ = scrypt::scrypt(&password, &salt, &parameters, &mut output);
        Ok(Product::Bytes(output))
    });
    jobs::run_long(cx, call.arg(0), work)
}
