import type { Config } from '../../../shared/config.ts';
import type { Environment } from '../../../shared/secrets.ts';
import type { Chains } from '../../chains/views.ts';
import type { Journal } from '../../journal/journal.ts';
import type { Services } from '../../rails/kit/service.ts';
import type { Keyring } from '../../signers/keystore/keyring.ts';
import type { WalletApps } from '../../signers/tonconnect/apps.ts';

/** All that the desk's work needs from outside. It keeps no state of its own. */
export type Desk = {
  config: Config;
  journal: Journal;
  chains: Chains;
  services: Services;
  keyring: Keyring;
  walletApps: WalletApps;
  now(): Date;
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
