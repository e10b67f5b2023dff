// What the layers below `rails/`, and the screens, know of rails.
import type { z } from 'zod';
import type { CommonStage } from './transfer-state.ts';

/** The rail of a plain token transfer on one chain. It has no settings, and every home has it. */
export const DIRECT = 'direct';

/**
 * Each rail's definition, by name. `src/main/rails/definitions.ts` fills this in by declaration
 * merging, so that the types below follow from the definitions and this layer imports no rail.
 * @knipignore It is merged into, and never imported.
 */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be merged
export interface RailDefinitions {}

type Name = keyof RailDefinitions;

/** `rails` of config.json, parsed. */
export type RailSettings = { [N in Name]?: z.output<RailDefinitions[N]['settings']> };
export type RailSettingsInput = { [N in Name]?: z.input<RailDefinitions[N]['settings']> };

export type RailSecretName = { [N in Name]: keyof RailDefinitions[N]['secrets'] }[Name];

export type RailStage = {
  [N in Name]: RailDefinitions[N]['display'] extends { ownStages: infer Labels }
    ? keyof Labels
    : never;
}[Name];

/** How screens and sentences speak of a rail. What is left out reads as for an escrow and a solver. */
export type RailDisplay = {
  title: string;
  /** Who has the money on its way, in a table of simulated balances. */
  holder?: string;
  /** The label of that money in a transfer's books. */
  held?: string;
  /** The chain in the middle, for a transfer that returns to the chain it left. */
  via?: string;
  /** How a refund that needs no claim comes back. With `countdown`, the time left follows `text`. */
  returning?: { text: string; countdown?: true };
  /** It charges in the native coin. Those fees are unknown for a transfer that was found. */
  chargesNativeCoin?: true;
  /** Its own labels for stages that all rails share. */
  stages?: Partial<Record<CommonStage, string>>;
  /** The labels of the stages that only it has. The names are stored, so they can never change. */
  ownStages?: Record<string, string>;
  /** The titles of its own diagnoses, by code. */
  findings?: Record<string, { label: string; tone: 'warn' | 'bad' }>;
};

export type RailView = RailDisplay & {
  hasProofs?: boolean;
  /** Its settings have `allowUnverified`. */
  canAllowUnverified?: boolean;
};
