import type { ShellCommand } from '../../../../shared/desk-event.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { Started, Starter } from '../../../practice/process/launch.ts';
import type { SystemStore } from '../../../signers/vault.ts';

/** From the main process to the desk's. `connect` comes with a port on which to serve the API. */
export type ToDesk =
  | { kind: 'connect' }
  | { kind: 'command'; command: ShellCommand }
  | { kind: 'practice-started'; started: Started | null }
  | { kind: 'store-answer'; id: number; answer: Parsed<string | null> }
  | { kind: 'stop' };

export type FromDesk =
  /** Only the main process can start a utility process. */
  | { kind: 'start-practice'; paths: Parameters<Starter>[0] }
  /** Only the main process can reach the system's secret store. */
  | { kind: 'ask-store'; id: number; method: keyof SystemStore; text: string }
  | { kind: 'failed'; message: string };
