import type { Address } from 'viem';
import type { PlanOptions } from '../../../shared/batch.ts';
import type { AccountConfig, Config } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { AUTO } from '../../../shared/routing.ts';
import { RAIL_NAMES } from '../../rails/registry.ts';
import { pickName } from './catalog.ts';

/** A person's options, checked against config.json. */
export type Choices = {
  account: AccountConfig & { name: string };
  /** Null for the default origin, and for an automatic one. */
  from: string | null;
  rail: string | null;
};

export function readChoices(config: Config, options: PlanOptions): Choices {
  const pick = (
    text: string | undefined,
    names: readonly string[],
    kind: string,
  ): string | null => {
    if (text === undefined) return null;

    const picked = pickName(text, names, kind);
    if ('error' in picked) throw new RefusedError(picked.error);
    return picked.value;
  };

  const names = Object.keys(config.accounts);
  const sole = names.length === 1 ? names[0] : undefined;
  const name = pick(options.account ?? config.defaults.account ?? sole, names, 'account');
  const account = name === null ? undefined : config.accounts[name];
  if (name === null || !account) {
    throw new RefusedError('Say which account pays, or choose a default account in Settings.');
  }

  return {
    account: { ...account, name },
    from: isAuto(config, options.from)
      ? null
      : pick(options.from, Object.keys(config.chains), 'chain'),
    rail: pick(options.rail, RAIL_NAMES, 'rail'),
  };
}

/** A chain that config.json calls "auto" keeps its name. */
export function isAuto({ chains }: Config, from: string | undefined): boolean {
  return from?.toLowerCase() === AUTO && !Object.hasOwn(chains, from);
}

/** For work that only an EVM key can do. */
export function chooseEvmAccount(config: Config, account: string | undefined): Address {
  const { name, address } = readChoices(config, { account }).account;
  if (!address) throw new RefusedError(`The account ${name} has no EVM address.`);
  return address;
}
