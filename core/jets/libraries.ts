import * as aesModule from "@noble/ciphers/aes.js";
import * as chachaModule from "@noble/ciphers/chacha.js";
import * as ed25519Module from "@noble/curves/ed25519.js";
import * as secp256k1Module from "@noble/curves/secp256k1.js";
import * as blake2Module from "@noble/hashes/blake2.js";
import * as blake3Module from "@noble/hashes/blake3.js";
import * as hmacModule from "@noble/hashes/hmac.js";
import * as legacyModule from "@noble/hashes/legacy.js";
import * as pbkdf2Module from "@noble/hashes/pbkdf2.js";
import * as scryptModule from "@noble/hashes/scrypt.js";
import * as sha2Module from "@noble/hashes/sha2.js";
import * as sha3Module from "@noble/hashes/sha3.js";

/** In the command's bundle, each is loaded by its first call. `scripts/build.mjs` sees to that. */
export const noble = {
  aes: (): typeof aesModule => aesModule,
  blake2: (): typeof blake2Module => blake2Module,
  blake3: (): typeof blake3Module => blake3Module,
  chacha: (): typeof chachaModule => chachaModule,
  ed25519: (): typeof ed25519Module => ed25519Module,
  hmac: (): typeof hmacModule => hmacModule,
  legacy: (): typeof legacyModule => legacyModule,
  pbkdf2: (): typeof pbkdf2Module => pbkdf2Module,
  scrypt: (): typeof scryptModule => scryptModule,
  secp256k1: (): typeof secp256k1Module => secp256k1Module,
  sha2: (): typeof sha2Module => sha2Module,
  sha3: (): typeof sha3Module => sha3Module,
};
