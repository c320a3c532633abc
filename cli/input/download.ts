import { InputError, LimitError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { progress } from "../output.js";

/** Fetches a file, following redirects. The timeout covers the whole transfer. */
export async function download(url: string, maxBytes: number, timeoutSeconds: number): Promise<Uint8Array> {
  const tooLarge = new LimitError("size", `${url} is larger than ${grouped(maxBytes)} bytes; raise --max-input`);
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000)) });
    if (!response.ok)
      throw new InputError(`cannot download ${url}: the server says ${response.status} ${response.statusText}`);
    if (Number(response.headers.get("content-length")) > maxBytes) throw tooLarge;
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const part of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += part.length;
      if (size > maxBytes) throw tooLarge;
      parts.push(part);
      progress(() => `downloading: ${grouped(size)} bytes`);
    }
    return Buffer.concat(parts);
  } catch (error) {
    if (error instanceof InputError || error instanceof LimitError) throw error;
    const { name, message, cause } = error as Error;
    if (name === "TimeoutError")
      throw new LimitError("time", `${url} did not arrive within ${timeoutSeconds} s; raise --timeout`);
    throw new InputError(`cannot download ${url}: ${(cause as Error | undefined)?.message || message}`);
  }
}
