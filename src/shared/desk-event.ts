import type { FileBytes, Opened } from './reading.ts';

/** In the sidebar's order. */
export const SCREEN_NAMES = [
  'overview',
  'compose',
  'batches',
  'approvals',
  'payees',
  'transfers',
  'investigate',
  'refunds',
  'automation',
  'books',
  'positions',
  'settings',
] as const;
export type ScreenName = (typeof SCREEN_NAMES)[number];

/** A navigation target. */
export type Place = { screen: ScreenName } | { batch: string } | { transfer: string };

/** A notification for a person who is on another screen or window. */
export type Notice = { title: string; body: string; needsSomeone: boolean; place: Place };

/** What a window's menus and notifications ask of the page. A file with a sheet or an encoding to choose goes as bytes. */
export type ShellCommand =
  | { name: 'show'; place: Place }
  | { name: 'search' }
  | { name: 'connect-team' }
  | { name: 'open-file'; file: Opened | FileBytes };

/** `locked` names the accounts whose keys must be unlocked. `messages` has every other failure. */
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
