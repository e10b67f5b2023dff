// Every command loads this file, so it imports no rail's code. `registry.ts` does.
import { z } from 'zod';
import type { LiveNetwork } from '../../shared/config.ts';
import {
  DIRECT,
  type RailDisplay,
  type RailSettings,
  type RailSettingsInput,
} from '../../shared/rails.ts';
import type { Secret, SecretName } from '../../shared/secrets.ts';
import { capitalised } from '../../shared/words.ts';
import { acrossDefinition } from './across/definition.ts';
import { cctpDefinition } from './cctp/definition.ts';
import { DIRECT_DISPLAY } from './direct/definition.ts';
import { ecoDefinition } from './eco/definition.ts';
import { lifiDefinition } from './lifi/definition.ts';
import { oifDefinition } from './oif/definition.ts';
import { relayDefinition } from './relay/definition.ts';
import { tacDefinition } from './tac/definition.ts';
import { trailsDefinition } from './trails/definition.ts';
import { usdt0Definition } from './usdt0/definition.ts';

/** In the order in which `waybill init` writes them. */
const DEFINITIONS = [
  ecoDefinition,
  acrossDefinition,
  oifDefinition,
  relayDefinition,
  lifiDefinition,
  trailsDefinition,
  tacDefinition,
  cctpDefinition,
  usdt0Definition,
] as const;

export type Definition = (typeof DEFINITIONS)[number];

type ByName = { [D in Definition as D['name']]: D };

declare module '../../shared/rails.ts' {
  interface RailDefinitions extends ByName {}
}

/** Undefined for `direct`, and for a name that is not a rail's. */
export function definitionOf(rail: string): Definition | undefined {
  return DEFINITIONS.find(({ name }) => name === rail);
}

export function displayOf(rail: string): RailDisplay {
  if (rail === DIRECT) return DIRECT_DISPLAY;
  return definitionOf(rail)?.display ?? { title: capitalised(rail) };
}

export const railsSchema: z.ZodType<RailSettings> = z
  .strictObject(
    Object.fromEntries(DEFINITIONS.map(({ name, settings }) => [name, settings.optional()])),
  )
  .default({});

/** Each rail's preset, with its contracts on `chains` alone. */
export function railPresets(network: LiveNetwork, chains: readonly string[]): RailSettingsInput {
  const entries = DEFINITIONS.flatMap(({ name, presets }) => {
    const preset: object | null = presets[network];
    if (!preset) return [];
    if (!('contracts' in preset)) return [[name, preset]];

    const kept = Object.entries(preset.contracts ?? {}).filter(([chain]) => chains.includes(chain));
    return [[name, { ...preset, contracts: Object.fromEntries(kept) }]];
  });
  return Object.fromEntries(entries);
}

const SECRETS_BY_RAIL = DEFINITIONS.map(({ secrets }) =>
  Object.entries(secrets).map(([name, title]): Secret => ({ name: name as SecretName, title })),
);

/** The keys of the rails' own services, and then those of other services that they use. */
export const RAIL_SECRETS: readonly Secret[] = [
  ...SECRETS_BY_RAIL.flatMap((secrets) => secrets.slice(0, 1)),
  ...SECRETS_BY_RAIL.flatMap((secrets) => secrets.slice(1)),
];
