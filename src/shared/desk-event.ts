import type { FileBytes, Opened } from './reading.ts';

export type ScreenName =
  | 'overview'
  | 'compose'
  | 'batches'
  | 'transfers'
  | 'investigate'
  | 'refunds'
  | 'positions'
  | 'settings';

/** Somewhere in the desk that a person can be taken. */
export type Place = { screen: ScreenName } | { batch: string } | { transfer: string };

/** Worth telling a person who is looking elsewhere. */
export type Notice = { title: string; body: string; needsSomeone: boolean; place: Place };

/** What a window's menus and notifications ask of the page. A file with a sheet or an encoding to choose goes as bytes. */
export type ShellCommand =
  | { name: 'show'; place: Place }
  | { name: 'search' }
  | { name: 'open-file'; file: Opened | FileBytes };

/** `locked` names the accounts whose keys are waited for, and `messages` has all else. */
export type Trouble = { messages: string[]; locked: string[] };

export const NO_TROUBLE: Trouble = { messages: [], locked: [] };

/** What the desk pushes to whoever is watching. */
export type DeskEvent =
  /** The journal or config.json changed, in this process or another. */
  | { kind: 'changed' }
  | { kind: 'progress'; task: string; done: number; total: number }
  /** What now keeps the desk from sending or tracking. Empty once all is well again. */
  | ({ kind: 'trouble' } & Trouble)
  | { kind: 'notice'; notice: Notice }
  | { kind: 'command'; command: ShellCommand };
