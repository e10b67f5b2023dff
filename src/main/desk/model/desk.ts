import type { Config } from '../../../shared/config.ts';
import type { ListEntry, ListName } from '../../../shared/screening/lists.ts';
import type { Environment } from '../../../shared/secrets.ts';
import type { Member } from '../../../shared/team.ts';
import type { Principal } from '../../access/principal.ts';
import type { Chains } from '../../chains/views.ts';
import type { Journal } from '../../journal/model/journal.ts';
import type { Batch } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import type { Services } from '../../rails/kit/service.ts';
import type { Keyring } from '../../signers/keystore/keyring.ts';
import type { WalletApps } from '../../signers/tonconnect/apps.ts';

/**
 * What a process remembers of one home between passes. All of the home's users share it. Losing it
 * only repeats work, so it is not journalled.
 */
export type Memory = {
  /** When each automatic step was last tried, so that one that cannot be signed is not asked for on every pass. */
  automaticTries: Map<string, number>;
  /** When all that is watched is next to be refreshed, by `performance.now()`. */
  fullRefreshDueAt: number;
  /** The batch whose wave was last signed. */
  signing?: Batch;
  /** Replacements that a person declined on a device. Each is asked for only once. */
  declinedReplacements: Set<string>;
  /** The listed addresses by key, for as long as the lists are at `version`. */
  listed?: { version: string; entries: ReadonlyMap<string, ListEntry & { list: ListName }> };
};

export function createMemory(): Memory {
  return { automaticTries: new Map(), fullRefreshDueAt: 0, declinedReplacements: new Set() };
}

/** All that the desk's work needs, for one call or pass. */
export type Desk = {
  /** Who the work is done for. The journal names them as the author of what it records. */
  principal: Principal;
  config: Config;
  journal: Journal;
  memory: Memory;
  chains: Chains;
  services: Services;
  keyring: Keyring;
  walletApps: WalletApps;
  /** The batch whose wave is being signed, for a signer whose requests outlive a pass. */
  signsFor?: string;
  /** The team, if the home has one. `db` is the journal's, or its writer's under the write lock. */
  members(db: Db): Promise<Member[]>;
  /** The journal's clock. In a practice home it moves with the practice network's. */
  now(): Date;
  /** This machine's clock, for nodes, sign-in and webhooks. */
  realNow(): Date;
  /** The one way to read a secret by name. `shared/secrets.ts` lists them. */
  environment: Environment;
  progress(task: string, done: number, total: number): void;
};

/** The same desk, for work that has other transfers to see to than those of a node or service that hangs. */
export function failingFast(desk: Desk): Desk {
  const { chains, services, config } = desk;
  return {
    ...desk,
    chains: chains.failFast(),
    services: services.failFast(config.routing.timeoutSeconds * 1000),
  };
}
