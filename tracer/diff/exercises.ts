import type { Kernel } from "../../hoon/kernel.js";

/** Calls the jets that take parsers, traps and doors, for which no sample can be made from nothing. */
const EXERCISES = String.raw`
=/  pair  |=([a=@ b=@] ^-((unit ^) ?:(=(a b) ~ [~ b a])))
=/  letter  (stew (stet (limo ~[['a' (cold 1 next)] [['c' 'f'] (cold 2 next)] ['x' (cold 3 next)]])))
=/  texts  ^-((list tape) ~["" "a" "ab" "aab" "ba" "d\0ax" "xxa1" "12"])
=/  scries  |=([ref=* way=*] ^-((unit (unit)) ?@(way ~ ?:(=(1 -.way) [~ ~] [~ ~ way]))))
=/  formulas  ^-  (list *)
  :~  [4 0 1]  [0 0]  [11 [%mean 1 5] 11 [%spot 1 6] 0 0]  [12 [1 1] 1 2]  [11 [%lose 1 3] 12 [1 1] 1 1 0]
      [12 [1 1] 1 2 0]  [10 [0 1 1] 12 [1 7] 1 5]  [10 [2 12 [1 7] 1 5] 0 0]  [6 [1 2] [0 1] 0 1]
      [11 [%memo 1 0] 12 [1 1] 1 2 0]  [9 2 1 %*(. sub a 1.200, b 1.300)]  [9 2 1 %*(. div b 0)]
  ==
:~  %+  turn  texts
    |=  text=tape
    =/  at  [[1 1] text]
    :~  (mole |.((;~((bend pair) next next) at)))
        (;~((bend) (just 'a') (just 'b')) at)
        ((here |=([a=pint b=*] [b a]) (star (mask "ax"))) at)
        (;~(pose ;~(sfix (shim 'a' 'c') (just 'b')) ;~(pfix next (stag %a letter)) (easy ~)) at)
        (;~((comp |=([a=@ b=@] (add a b))) letter (cook dec next)) at)
        (;~((glue (just 'a')) next (just 'b')) at)
        ((stir 0 add ;~(pose letter dit)) at)
    ==
    (turn formulas |=(formula=* (mink [7 formula] scries)))
    (turn formulas |=(formula=* (mack 7 formula)))
    [(mole |.(1)) (mole |.(!!)) (mule |.(2)) (mule |.(~|(%why !!))) (mule |.((sub 1.200 1.300)))]
    [~(wyt in (silt texts)) ~(wyt by (malt ~[[1 2] [3 4]])) ~(tap in (silt texts)) ~(tap by (malt ~[[1 2]]))]
    [~(apt in (silt texts)) ~(apt by (malt ~[[1 2] [3 4]])) ~(key by (malt ~[[1 2] [3 4]]))]
    [(rou:fl [%f & -3 1.000]) (drg:fl [%f & -3 1.000])]
    (~(jab by (malt ~[[1 2] [3 4]])) 3 dec)
    [(shas 1 507) (shas (bex 300) 1) (fitz %ud %t) (fitz 'H' 'I')]
    +:(slap !>(.) (ream '?~(texts ~ ?.(?=(^ i.texts) (turn t.texts lent) ~))'))
==`;

const ZUSE_EXERCISES = String.raw`
:~  (hsh:scr:crypto 'pass' 'salt' 2 1 1 40)  (hsl:scr:crypto (bex 700) 90 'salt' 2 4 1 2 7)
    (ripemd-160:ripemd:crypto 70 'abc')  (to-wain:format 'a\0a\0ab')  (to-wain:format 'a\0a')
    =+((puck:ed:crypto 7) [(veri:ed:crypto (sign:ed:crypto 'abc' 7) 'abc' -) (shar:ed:crypto (end [0 255] -) 9)])
    =>  ed:crypto
    =/  base  (scalarmult-base (con 0 1))
    :*  (scalarmult (con 0 3) base)  (point-add base base)  (add-double-scalarmult (con 0 2) base (con 0 3) base)
        (add-scalarmult-scalarmult-base (con 0 2) base (con 0 3))
    ==
    (blake2b:blake:crypto 3^'abc' 0^0 32)  (make-k:secp256k1:secp:crypto 0v5 7)
    =+(secp256k1:secp:crypto (ecdsa-raw-recover 5 (ecdsa-raw-sign 0v5 7)))
    =+(secp256k1:secp:crypto (verify:schnorr x:(priv-to-pub 7) 5 (sign:schnorr 7 5 1)))
    =+(~(. siva:aes:crypto 5 ~[1 2]) (de (en 'abc')))
    =+(~(. sivb:aes:crypto 5 ~) (de (en (bex 200))))
    =+(~(. sivc:aes:crypto 5 ~[0]) (de (en (bex 127))))
    (hmac-sha256l:hmac:crypto [70 'key'] [3 'abc'])  (hmac-sha512l:hmac:crypto [3 'key'] [3 'abc'])
    %+  turn  ^-((list argon-type:argon2:crypto) ~[%d %i %id %u])
    |=  type=argon-type:argon2:crypto
    ((argon2:argon2:crypto ?:(=(%d type) 32 70) type ?:(=(%i type) 0x10 0x13) 1 ?:(=(%u type) 16 8) 1 2^7 1^9) 3^'abc' 8^5)
==`;

/** For the arms that came with Hoon 137. */
const NEWER_EXERCISES = `
:~  ((hew [3 1] 'abcdefg') [1 [2 0] 1])  (de:json:html '[1]')  (en:json:html ~)
    (chacha:crypto 20 0x1 0x2 3 [3 'abc'])  (xchacha:chacha:crypto 20 0x1 0x2)  (blake3:blake:crypto 32 [3 'abc'])
    (chunk-output:blake3:blake:crypto 0 [3 'abc'])  (compress:blake3:blake:crypto 0x1 2 0x3 4 0b1)
    (fax:plot 3 ~[1])  (met:plot 3 ~[1])
    =>  ed:crypto
    =+  (luck 7)
    :*  (recs sek)  (smac sek sek sek)  (point-neg pub)  (scad pub sek (recs sek))  (scap pub (recs sek))  (scas sek sek)  (slar pub sek)
        (sign-raw 1 pub sek)  (sign-octs-raw 2^1 pub sek)
    ==
    =+(ed:crypto (veri-octs (sign-octs [5 'abc'] 7) [5 'abc'] (puck 7)))
==`;

export function exercisesFor({ version, zuse }: Kernel): string {
  const more = [...(zuse ? [ZUSE_EXERCISES] : []), ...(zuse && version <= 137 ? [NEWER_EXERCISES] : [])];
  return `${more.map((text) => `:-${text}\n`).join("")}${EXERCISES}`;
}
