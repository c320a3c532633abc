/** A part of a noun, by where it stands in the run. A product is known by its call's depth and the step after its last. */
export type Place = { step: number; path: string } & ({ of: "subject" } | { of: "product"; depth: number });

export const subjectAt = (step: number, path: string): Place => ({ of: "subject", step, path });
export const productAt = (step: number, depth: number, path: string): Place => ({ of: "product", step, depth, path });
