// Takes an account, a chain or a token out of the settings. No key file is touched.
import { own } from '../../../../shared/collections.ts';
import { addressesOf, type Config, type ConfigInput } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { SettingsChange } from '../../../../shared/settings.ts';
import { counted, listed } from '../../../../shared/words.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { countUnfinished, type Scope } from '../../../journal/queries/unfinished.ts';
import { chainsNamedBy } from '../../controls/policy/loosens.ts';
import type { ConfigEdit } from './config-store.ts';

type Removal = Extract<SettingsChange, { kind: `remove-${'account' | 'chain' | 'token'}` }>;

export function removal(config: Config, change: Removal): ConfigEdit {
  const [what, referrers] = referrersOf(config, change);
  if (referrers.length > 0)
    throw new RefusedError(`${what} cannot be removed while it is named by ${listed(referrers)}.`);

  return (file) => {
    if (change.kind === 'remove-token') {
      const tokens: Record<string, unknown> = own(file.chains ?? {}, change.chain)?.tokens ?? {};
      drop(tokens, change.token, what);
    } else if (change.kind === 'remove-account') {
      drop(file.accounts ?? {}, change.account, what);
      dropDefault(file, 'account', change.account);
    } else {
      drop(file.chains ?? {}, change.chain, what);
      dropDefault(file, 'fromChain', change.chain);
      // With none, it would pass for a new home.
      if (file.network === 'practice' && Object.keys(file.chains ?? {}).length === 0)
        throw new RefusedError('A practice home needs at least one chain.');
    }
  };
}

function drop(all: Record<string, unknown>, name: string, what: string): void {
  if (!Object.hasOwn(all, name)) throw new RefusedError(`${what} is not in the settings.`);
  delete all[name];
}

function dropDefault({ defaults }: ConfigInput, key: 'account' | 'fromChain', name: string): void {
  if (defaults?.[key] === name) delete defaults[key];
}

/** A default does not count where there is no other to choose. */
function referrersOf(config: Config, change: Removal): [what: string, referrers: string[]] {
  const { accounts, chains, defaults, rails } = config;
  const asDefault = (isNamed: boolean, all: object): string[] =>
    isNamed && Object.keys(all).length > 1 ? ['the defaults'] : [];
  const policies = (names: (policy: Config['accounts'][string]['policy']) => boolean): string[] =>
    Object.entries(accounts)
      .filter(([, { policy }]) => names(policy))
      .map(([name]) => `the policy of ${quoted(name)}`);

  if (change.kind === 'remove-account') {
    const { account } = change;
    return [`The account ${quoted(account)}`, asDefault(defaults.account === account, accounts)];
  }

  const { chain } = change;
  if (change.kind === 'remove-chain') {
    const joined = Object.entries(rails).filter(([, rail]) =>
      Object.values(rail ?? {}).includes(chain),
    );
    return [
      `The chain ${quoted(chain)}`,
      [
        ...asDefault(defaults.fromChain === chain, chains),
        ...policies((policy) => chainsNamedBy(policy).includes(chain) || limitsOnly(policy)),
        ...joined.map(([name]) => `the rail ${name}`),
      ],
    ];
  }
  return [`The token ${quoted(change.token)} on ${chain}`, policies(limitsOnly)];

  /** Whether a limit names a token that would be left on no chain. */
  function limitsOnly(policy: Config['accounts'][string]['policy']): boolean {
    const left = Object.entries(chains)
      .flatMap(([name, { tokens, gasToken }]) => {
        const symbols = [...Object.keys(tokens), gasToken];
        if (name !== chain) return symbols;
        return 'token' in change ? symbols.filter((each) => each !== change.token) : [];
      })
      .map((symbol) => symbol.toLowerCase());
    return policy?.limits?.some(({ token }) => !left.includes(token.toLowerCase())) ?? false;
  }
}

/**
 * Refuses any edit that drops what unfinished money relies on, since the desk could then neither
 * track nor refund it. Call it under the write lock.
 */
export async function assertNoneStranded(db: Db, before: Config, after: Config): Promise<void> {
  const kept = Object.values(after.accounts).flatMap(addressesOf);
  const dropped = Object.entries(before.accounts).flatMap(([name, account]): [string, Scope][] => {
    const addresses = addressesOf(account).filter((each) => !kept.includes(each));
    return addresses.length > 0 ? [[`The account ${quoted(name)}`, { addresses }]] : [];
  });

  for (const [chain, { id, tokens }] of Object.entries(before.chains)) {
    const current = own(after.chains, chain);
    if (current?.id !== id) dropped.push([`The chain ${quoted(chain)}`, { chain, id }]);
    else
      for (const token of Object.keys(tokens).filter(
        (each) => !Object.hasOwn(current.tokens, each),
      ))
        dropped.push([`The token ${quoted(token)} on ${chain}`, { chain, token }]);
  }

  for (const [what, scope] of dropped) {
    const { transfers, transactions } = await countUnfinished(db, scope);
    if (transfers > 0) {
      throw new RefusedError(
        `${what} cannot be removed, since it has ${counted(transfers, 'transfer')} planned, under way, not yet final or waiting for a refund. Let each finish, or discard it.`,
      );
    }
    if (transactions > 0) {
      throw new RefusedError(
        `${what} cannot be removed, since it has ${counted(transactions, 'transaction')} not yet in a final block. Try again later.`,
      );
    }
  }
}
