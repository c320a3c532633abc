import { Text } from "ink";
import { fit, type Line, STYLE } from "./text.js";
import { ticketFor } from "./verbatim.js";

export interface Size {
  width: number;
  height: number;
}

interface PaneProps extends Size {
  title: string;
  lines: readonly Line[];
  focused?: boolean;
}

/** A titled box, drawn as one Text, which is several times quicker in Ink than a Box of lines. */
export function Pane({ title, lines, width, height, focused }: PaneProps) {
  const edge = focused ? STYLE.cyan : STYLE.dim;
  const side = fit([["│", edge]], 1);
  const heading = fit(
    [
      [` ${title} `, focused ? `${STYLE.bold};${STYLE.cyan}` : STYLE.bold],
      ["─".repeat(width), edge],
    ],
    width - 2,
  ).replace(/─…/, "──");
  const rows = Array.from({ length: height - 2 }, (_, row) => side + fit(lines[row] ?? [], width - 2) + side);
  return (
    <Text>
      {[
        fit([["╭", edge]], 1) + heading + fit([["╮", edge]], 1),
        ...rows,
        fit([[`╰${"─".repeat(width - 2)}╯`, edge]], width),
      ].join("\n")}
    </Text>
  );
}

/** Lines as wide as the terminal. */
export function Rows({ lines, width, height }: Size & { lines: readonly Line[] }) {
  return <Text>{Array.from({ length: height }, (_, row) => ticketFor(fit(lines[row] ?? [], width))).join("\n")}</Text>;
}
