// The records that the files of `crypto` hand each other.

/** What is inside a `KeyObject`. */
interface KeyRecord {
  type: 'secret' | 'public' | 'private';
  /** `secret`, `RSA`, or the name of a curve, such as `P-256`. */
  name: string;
  /** The bytes of a secret key, or the handle that the primitives take. */
  material: any;
}

/** What is inside a `CryptoKey`. */
interface CryptoKeyRecord {
  key: KeyRecord;
  algorithm: CryptoOptions;
  extractable: boolean;
  usages: string[];
}

/** Options, an algorithm's parameters or a JWK, whose members are checked where they are read. */
type CryptoOptions = Record<string, any>;
