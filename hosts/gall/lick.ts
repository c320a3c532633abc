import { chmodSync, lstatSync, mkdirSync, rmSync } from "node:fs";
import { createServer, type Server, type Socket } from "node:net";
import { dirname, join } from "node:path";
import { InputError, LimitError, refuse } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { cord, cordText, pathText } from "../../core/noun/atom.js";
import type { Noun } from "../../core/noun/noun.js";
import { isAtom, isCell, listItems, tuple } from "../../core/noun/noun.js";
import { onFile } from "../../disk/files.js";
import { NewtReader, newtFrame } from "../newt.js";
import type { Guest } from "./guest.js";

/** Longer paths are cut short by the system, and would name another file. */
const LONGEST_SOCKET_PATH = 103;
const POLL_MS = 50;

/** What came from outside, for the agent that opened the socket. */
export interface Soak {
  guest: Guest;
  wire: Noun;
  sign: Noun;
  mark: Noun;
}

interface Port {
  server: Server;
  guest: Guest;
  wire: Noun;
  client?: Socket;
}

/** Lick's sockets, at `FOLDER/agent/name` as on a ship. Each takes one client at a time. */
export class Lick {
  private readonly ports = new Map<string, Port>();
  private readonly soaks: Soak[] = [];
  private wake: (() => void) | undefined;

  constructor(
    private readonly folder: string,
    private readonly maxInput: number,
    private readonly tell: (message: string) => void,
  ) {}

  /** Undefined for a name that would leave the folder. */
  private pathOf(guest: Guest, name: Noun): string | undefined {
    const knots = listItems(name)?.map((knot) => (isAtom(knot) ? cordText(knot) : ""));
    const isPlain = knots && [guest.name, ...knots].every((knot) => /^[\w~-][\w.~-]*$/.test(knot));
    return isPlain ? join(this.folder, guest.name, ...knots) : undefined;
  }

  private prepare(path: string): void {
    if (Buffer.byteLength(path) > LONGEST_SOCKET_PATH)
      refuse(`--lick: ${path} is too long for a socket; give a shorter folder`);
    onFile("write", path, () => {
      for (let part = dirname(path); part !== join(this.folder, "."); part = dirname(part))
        if (lstatSync(part, { throwIfNoEntry: false })?.isSymbolicLink())
          refuse(`--lick: ${part} is a link, which may lead out of the folder`);
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      const existing = lstatSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isSocket()) refuse(`--lick: ${path} is there already, and is no socket`);
      rmSync(path, { force: true });
    });
  }

  private connect(port: Port, name: Noun, client: Socket): void {
    if (port.client) {
      client.destroy();
      return;
    }
    const soak = (mark: Noun, noun: Noun) => {
      this.soaks.push({
        guest: port.guest,
        wire: port.wire,
        mark,
        sign: tuple(cord("lick"), cord("soak"), name, mark, noun),
      });
      this.wake?.();
    };
    const reader = new NewtReader(this.maxInput);
    port.client = client;
    soak(cord("connect"), 0);
    client.on("error", () => client.destroy());
    client.on("close", () => {
      port.client = undefined;
      soak(cord("disconnect"), 0);
    });
    client.on("data", (bytes: Buffer) => {
      try {
        for (const message of reader.push(bytes))
          if (isCell(message) && isAtom(message.head)) soak(message.head, message.tail);
          else refuse("a message is not [mark noun]");
      } catch (error) {
        if (!(error instanceof InputError || error instanceof LimitError)) throw error;
        this.tell(`a client of ${port.guest.name} is cut off: ${error.message}`);
        client.destroy();
      }
    });
  }

  async spin(guest: Guest, wire: Noun, name: Noun): Promise<void> {
    const path =
      this.pathOf(guest, name) ??
      refuse(`--lick: ${guest.name} asks for a socket at ${inert(pathText(name) ?? "?")}, which is no plain name`);
    const open = this.ports.get(path);
    if (open) {
      open.wire = wire;
      return;
    }
    this.prepare(path);
    const port: Port = { guest, wire, server: createServer((client) => this.connect(port, name, client)) };
    await new Promise<void>((resolve, reject) =>
      port.server
        .on("error", ({ message }) => reject(new InputError(`--lick: cannot open ${path}: ${message}`)))
        .listen(path, resolve),
    );
    chmodSync(path, 0o600);
    this.ports.set(path, port);
    this.tell(`listening on ${path}`);
  }

  spit(guest: Guest, name: Noun, message: Noun): void {
    this.ports.get(this.pathOf(guest, name) ?? "")?.client?.write(newtFrame(message));
  }

  private shutAt(path: string): void {
    const port = this.ports.get(path);
    port?.client?.destroySoon();
    port?.server.close();
    this.ports.delete(path);
  }

  shut(guest: Guest, name: Noun): void {
    this.shutAt(this.pathOf(guest, name) ?? "");
  }

  close(): void {
    for (const path of [...this.ports.keys()]) this.shutAt(path);
  }

  /** Undefined once no socket is open, or `isOver` says so. */
  async next(isOver: () => boolean): Promise<Soak | undefined> {
    while (this.ports.size > 0) {
      if (isOver()) return undefined;
      if (this.soaks.length > 0) break;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, POLL_MS);
        this.wake = () => resolve(clearTimeout(timer));
      });
    }
    return this.soaks.shift();
  }
}
