import { HEX, labelled } from "../jet.js";
import { aes } from "./aes.js";
import { blake } from "./blake.js";
import { chacha } from "./chacha.js";
import { digests } from "./digests.js";
import { edwards } from "./edwards.js";
import { json } from "./json.js";
import { plot } from "./plot.js";
import { secp } from "./secp.js";
import { texts } from "./texts.js";

export const zuseJets = labelled(HEX, {
  ...aes,
  ...chacha,
  ...blake,
  ...digests,
  ...edwards,
  ...secp,
  ...json,
  ...texts,
  ...plot,
});
