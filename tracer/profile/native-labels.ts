import { HEX, ONE, PEN, QUA, TRI, TWO } from "../../core/jets/jet.js";

/** For each label path, less its root, the names under it. */
export type Labels = Record<string, string>;

/** The labels that Vere has jets for at commit 859fd5c, by the oldest and the newest Hoon that has them. */
export const VERE_LABELS: [oldest: number, newest: number, Labels][] = [
  [
    140,
    135,
    {
      [HEX]: "lore leer loss lune",
      [`${HEX}/coed/ed`]: `sign sign-octs puck veri veri-octs shar point-add scalarmult scalarmult-base
      add-scalarmult-scalarmult-base add-double-scalarmult`,
      [`${HEX}/aes/ecba`]: "en de",
      [`${HEX}/aes/ecbb`]: "en de",
      [`${HEX}/aes/ecbc`]: "en de",
      [`${HEX}/aes/cbca`]: "en de",
      [`${HEX}/aes/cbcb`]: "en de",
      [`${HEX}/aes/cbcc`]: "en de",
      [`${HEX}/aes/siva`]: "en de",
      [`${HEX}/aes/sivb`]: "en de",
      [`${HEX}/aes/sivc`]: "en de",
      [`${HEX}/hmac`]: "hmac",
      [`${HEX}/argon`]: "argon2",
      [`${HEX}/blake`]: "blake2b",
      [`${HEX}/kecc`]: "k224 k256 k384 k512",
      [`${HEX}/ripemd`]: "ripemd160",
      [`${HEX}/scr`]: "pbk pbl hsh hsl",
      [`${HEX}/secp/secp256k1`]: "make sign reco",
      [`${HEX}/secp/secp256k1/schnorr`]: "sosi sove",
      [`${HEX}/mimes/base16`]: "en de",
      [PEN]: "cell comb cons core face fitz fork look loot",
      [`${PEN}/ut`]: "crop fish fuse mint mull rest",
      [`${PEN}/ut/nest/nest-in`]: "nest-dext",
      [`${QUA}/po`]: "ind ins tod tos",
      [QUA]: "trip pfix plug pose sfix mink scot scow slaw",
      [`${QUA}/bend`]: "fun",
      [`${QUA}/cold`]: "fun",
      [`${QUA}/comp`]: "fun",
      [`${QUA}/cook`]: "fun",
      [`${QUA}/easy`]: "fun",
      [`${QUA}/glue`]: "fun",
      [`${QUA}/here`]: "fun",
      [`${QUA}/just`]: "fun",
      [`${QUA}/mask`]: "fun",
      [`${QUA}/shim`]: "fun",
      [`${QUA}/stag`]: "fun",
      [`${QUA}/stew`]: "fun",
      [`${QUA}/stir`]: "fun",
      [`${TRI}/cofl`]: "drg lug",
      [`${TRI}/rd`]: "add sub mul div sqt fma lth lte equ gte gth",
      [`${TRI}/rs`]: "add sub mul div sqt fma lth lte equ gte gth",
      [`${TRI}/rq`]: "add sub mul div sqt fma lth lte equ gte gth",
      [`${TRI}/rh`]: "add sub mul div sqt fma lth lte equ gte gth",
      [`${TRI}/og`]: "raw",
      [`${TRI}/sha`]: "sha1",
      [TRI]: "shax shay shas shal",
      [`${TRI}/ob`]: "fein fynd",
      [TWO]: `find flop lent levy lien murn need reap reel roll skid skim skip scag slag snag sort turn weld
      welp zing bex cat can con cue cut dis dor end gor jam lsh mat met mix mor mug muk rap rep rev
      rip rsh swp rub pow sqt xeb`,
      [`${TWO}/by`]: "all any apt del dif gas get has int jab key put rep run tap uni urn wyt",
      [`${TWO}/in`]: "apt bif del dif gas has int put rep run tap uni wyt",
      [ONE]: "add dec div dvr gte gth lte lth max min mod mul sub cap mas peg",
    },
  ],
  [
    140,
    139,
    {
      [PEN]: "flan flip flor",
    },
  ],
  [
    140,
    137,
    {
      [QUA]: "mole mule",
    },
  ],
  [
    139,
    135,
    {
      [`${HEX}/json`]: "de en",
    },
  ],
  [
    138,
    135,
    {
      [`${HEX}/blake/blake3-impl`]: "compress",
      [`${HEX}/blake/blake3-impl/blake3`]: "hash chunk-output",
      [`${HEX}/chacha`]: "crypt xchacha",
      [TWO]: "mate",
      [`${TWO}/by`]: "bif",
    },
  ],
  [
    138,
    138,
    {
      [TWO]: "aor",
    },
  ],
  [
    137,
    135,
    {
      [`${HEX}/non/lagoon`]: `add-rays sub-rays mul-rays div-rays mod-rays add-scal sub-scal mul-scal div-scal mod-scal dot
      transpose cumsum argmin argmax ravel min max linspace range abs gth gte lth lte diag trace mmul`,
      [`${HEX}/lull/plot`]: "fax met",
      [`${HEX}/crc`]: "crc32",
      [`${HEX}/coed/ed`]: "sign-raw sign-octs-raw luck scad scas scap slar point-neg recs smac",
      [`${HEX}/wasm-sur-v0/engine-sur-v0/monad-sur-v1/wasm-parser-v0/validator-v0/wasm-op-def-v0/wasm-engine-v0/monad-v0`]:
        "run-v1",
      [`${HEX}/wasm-sur-v0/engine-sur-v0/monad-sur-v1/wasm-parser-v0/validator-v0/wasm-op-def-v0/wasm-engine-v0/monad-v0/run-once-v0`]:
        "run-once-inner-v0",
      [`${PEN}/ut`]: "redo",
      [TWO]: "clz ctz ham rig sew",
      [`${TWO}/hew`]: "fun",
    },
  ],
  [
    136,
    135,
    {
      [`${HEX}/non`]: "mice",
      [`${HEX}/checksum/adler`]: "adler32",
      [`${HEX}/checksum/crc`]: "crc32",
      [`${HEX}/bytestream-v0`]: `rip-octs cat-octs can-octs skip-line find-byte seek-byte read-byte read-octs chunk extract
      fuse-extract need-bits drop-bits peek-bits read-bits byte-bits`,
      [`${HEX}/zlib-v0`]: "decompress-zlib decompress-gzip",
      [`${QUA}/vi`]: "mole mule",
    },
  ],
];

export const VERE_A50_LABELS: Labels = {
  "": `add dec div dvr gte gth lte lth mod mul sub bex cat can con cut dis dor end gor lsh met mix mor
      mug rep rip rsh swp flop lent levy reap slag snag turn welp`,
  by: "apt del get has put",
  in: "apt del put",
};

/** Those of NockVM and of zkvm-jetpack, at Nockchain's commit fe4f587. All are under Hoon 138. */
export const NOCKVM_LABELS: Labels = {
  [ONE]: "add dec div dvr gte gth lte lth max min mod mul sub cap mas peg",
  [TWO]: `flop lent roll snag snip turn weld zing find scag bex can cat cut end lsh met rap rep rev rip
      rsh sew xeb con dis mix mug dor gor mor cue jam levy reap`,
  [TRI]: "shas shax shay shal",
  [`${TRI}/sha`]: "sha1",
  [QUA]: "trip last pfix plug pose sfix scow mink mole mule",
  [`${QUA}/bend`]: "fun",
  [`${QUA}/comp`]: "fun",
  [`${QUA}/glue`]: "fun",
  [`${QUA}/cold`]: "fun",
  [`${QUA}/cook`]: "fun",
  [`${QUA}/easy`]: "fun",
  [`${QUA}/here`]: "fun",
  [`${QUA}/just`]: "fun",
  [`${QUA}/mask`]: "fun",
  [`${QUA}/shim`]: "fun",
  [`${QUA}/stag`]: "fun",
  [`${QUA}/stew`]: "fun",
  [`${QUA}/stir`]: "fun",
  [`${PEN}/ut`]: "crop fish fuse mint mull redo rest",
  [`${PEN}/ut/nest/nest-in`]: "nest-dext",
  [`${HEX}/coed/ed`]: "puck shar sign veri",
  [`${HEX}/aes/siva`]: "en de",
  [`${HEX}/aes/sivb`]: "en de",
  [`${HEX}/aes/sivc`]: "en de",
  [`${PEN}/memory-table-v2/funcs`]: "extend mega-extend",
  [`${PEN}/compute-table-v2/funcs`]: "extend mega-extend",
  [`${PEN}/zeke/ave`]: "weld swag transpose snag snag-as-bpoly change-step",
  [`${PEN}/zeke/ext-field/misc-lib/proof-lib/utils/fri/table-lib/stark-core/fock-core/pow/stark-engine/stark-verifier/verify-door`]:
    "evaluate-deep eval-composition-poly",
  [`${PEN}/zeke/ext-field/mp-to-mega`]: "mpeval",
  [`${PEN}/zeke/ext-field`]: `mp-substitute-mega bpeval-lift bp-shift bp-coseword coseword fadd fsub fneg fmul finv fdiv fpow
      frep fp-ntt init-fpoly fpeval lift-to-fpoly bp-ntt bp-fft`,
  [`${PEN}/zeke`]: `transpose-bpolys rip-correct based based-noun badd bsub bneg bmul ordered-root bpow
      bpoly-to-list bpadd bpneg bpsub bpscal bpmul bp-hadamard bpdvr montify montiply mont-reduction
      mary-to-list bp-is-zero range zip-roll`,
  [`${PEN}/zeke/mary-utils`]: "fet lift-elt",
  [`${PEN}/zeke/ext-field/misc-lib/merkle`]: "bp-build-merk-heap",
  [`${PEN}/zeke/ext-field/misc-lib/proof-lib/utils/constraint-util`]: "build-tree-data",
  [`${PEN}/zeke/ext-field/misc-lib/proof-lib/utils/fri/table-lib/stark-core`]: "precompute-ntts compute-deep",
  [`${PEN}/zeke/ext-field/misc-lib/tip5-lib`]: `permutation hash-varlen snag-as-digest hash-belts-list hash-10 hash-pairs hash-ten-cell
      hash-noun-varlen hash-hashable digest-to-atom`,
  [`${PEN}/zeke/ext-field/misc-lib/shape`]: "leaf-sequence dyck",
  [`${PEN}/zeke/ext-field/misc-lib/tip5-lib/sponge`]: "absorb squeeze",
  [`${PEN}/zeke/ext-field/misc-lib/proof-lib/utils/fri/table-lib/stark-core/fock-core/pow/stark-engine/zose/argon`]:
    "argon2",
  [`${PEN}/zeke/ext-field/misc-lib/cheetah/curve/affine`]: "ch-scal",
  [`${PEN}/zeke/ext-field/misc-lib/cheetah/schnorr/affine`]: "batch-verify",
};
