// Whether a change could let an account sign what it could not before. Whatever cannot be proved
// tighter, or the same, counts as looser.
import { isDeepStrictEqual as same } from 'node:util';
import { smaller } from '../../../../shared/amount.ts';
import { own } from '../../../../shared/collections.ts';
import {
  type AccountConfig,
  addressesOf,
  type Config,
  evmChain,
} from '../../../../shared/config.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { CallSession, Limit, Policy, Quorum } from '../../../../shared/policy.ts';
import { listed } from '../../../../shared/words.ts';

const UNRESTRICTED: Policy = { recipients: 'any', blocked: [] };

type Rule = (before: Policy, after: Policy, coins: readonly string[]) => boolean;

/** A new key of a policy does not compile until it has a rule here. */
const IS_NO_LOOSER: Record<keyof Policy, Rule> = {
  limits: (before, after, coins) => areLimitsNoLooser(before.limits, after.limits, coins),
  recipients: (before, after) => before.recipients === 'any' || after.recipients !== 'any',
  blocked: (before, after) => isSubset(before.blocked, after.blocked),
  chains: (before, after) => isNarrower(before.chains, after.chains),
  rails: (before, after) => isNarrower(before.rails, after.rails),
  calls: (before, after) => areCallsNoLooser(sessionsOf(before), sessionsOf(after)),
  newAddresses: ({ newAddresses: before = {} }, { newAddresses: after = {} }) =>
    (['secondPerson', 'testPayment', 'waitHours'] as const).every(
      (key) => Number(after[key] ?? 0) >= Number(before[key] ?? 0),
    ),
  requireScreening: (before, after) => !before.requireScreening || after.requireScreening === true,
  approvals: (before, { approvals }) =>
    before.approvals
      ? approvals !== undefined && isQuorumNoLooser(before.approvals, approvals)
      : !approvals?.overDailyLimit || !before.limits?.some(({ perDay }) => perDay !== undefined),
};

const TOPICS: Record<keyof Policy, string> = {
  limits: 'spending limits',
  recipients: 'who may be paid',
  blocked: 'blocked addresses',
  chains: 'chains',
  rails: 'rails',
  calls: 'call permissions',
  newAddresses: 'checks of new addresses',
  requireScreening: 'screening',
  approvals: 'approvals',
};

/** The keys of a policy that a change may loosen. `coins` are the chains' gas tokens. */
export function loosenedKeys(
  before = UNRESTRICTED,
  after = UNRESTRICTED,
  coins: readonly string[] = [],
): (keyof Policy)[] {
  const keys = Object.keys(IS_NO_LOOSER) as (keyof Policy)[];
  return keys.filter((key) => !IS_NO_LOOSER[key](before, after, coins));
}

/**
 * A sentence for each way in which a change of the configuration may loosen. `hadPolicy` has the
 * addresses that ever had one.
 */
export function loosenings(
  before: Config,
  after: Config,
  hadPolicy: ReadonlySet<string>,
): string[] {
  const coins = Object.values(after.chains).map(({ gasToken }) => gasToken);
  const accounts = Object.entries(after.accounts).flatMap(([name, account]) => {
    const old = own(before.accounts, name);
    const keys = loosenedKeys(old?.policy, account.policy, coins);
    const loosened = `It may loosen the policy of ${quoted(name)} on ${listed(keys.map((key) => TOPICS[key]))}.`;

    // One key has many names, and an address on each family, so no key can be proved to be new.
    const isNewKey =
      account.signer.kind !== 'watch' && !(old && same(keysOf(old), keysOf(account)));
    const returning = old ? [] : addressesOf(account).filter((each) => hadPolicy.has(each));
    return [
      ...(keys.length > 0 ? [loosened] : []),
      ...(isNewKey ? [`It lets ${quoted(name)} sign with another key or address.`] : []),
      ...(isNewKey ? returning.map((each) => `${each} had a policy before it was removed.`) : []),
    ];
  });

  // A policy names chains, so another chain under an allowed name would be allowed too.
  const named = Object.values(after.accounts).flatMap(({ policy }) => chainsNamedBy(policy));
  const chains = Object.entries(after.chains)
    .filter(([name, { id }]) => named.includes(name) && own(before.chains, name)?.id !== id)
    .map(([name]) => `It adds the chain ${name}, which a policy allows by that name.`);
  return [
    ...accounts,
    ...chains,
    ...tokensAdded(before, after),
    ...contractsAdded(before, after),
    ...screeningLoosened(before, after),
  ];
}

function screeningLoosened({ screening: before }: Config, { screening: after }: Config): string[] {
  return [
    ...(after.maxAgeDays > before.maxAgeDays
      ? ["An older copy of OFAC's list would count as current."]
      : []),
    ...(after.url === before.url ? [] : ["OFAC's list would be downloaded from elsewhere."]),
  ];
}

/**
 * An action may hand money to any market with no call permission and no entry in the address book.
 * A permitted call may also name any listed token as if it were in the address book.
 */
function contractsAdded(before: Config, after: Config): string[] {
  const policies = Object.values(after.accounts).flatMap(({ policy }) => policy ?? []);
  const trusts = {
    markets: policies.some((policy) => sessionsOf(policy) !== null),
    tokens: policies.some(({ recipients, calls }) => recipients !== 'any' && calls?.length),
  };

  return Object.keys(after.chains).flatMap((chain) =>
    (['markets', 'tokens'] as const).flatMap((key) => {
      const listedIn = (config: Config): { address: string }[] =>
        Object.values(evmChain(config, chain)?.[key] ?? {});
      return listedIn(after)
        .filter((each) => trusts[key] && !isSubset([each], listedIn(before)))
        .map(({ address }) => `A policy would trust ${address} as one of the ${key} on ${chain}.`);
    }),
  );
}

/** Limits go by symbol, and a threshold counts stablecoins at par. A dearer token could pass for either. */
function tokensAdded(before: Config, after: Config): string[] {
  const policies = Object.values(after.accounts).flatMap(({ policy }) => policy ?? []);
  const isCounted = (symbol: string, kind: string | undefined): boolean =>
    policies.some(
      ({ limits, approvals }) =>
        (approvals && !kind) ||
        limits?.some(({ token }) => token.toLowerCase() === symbol.toLowerCase()),
    );

  return Object.keys(after.chains).flatMap((chain) => {
    const old = assetsOn(before, chain);
    return assetsOn(after, chain)
      .filter((asset) => isCounted(asset.symbol, asset.kind) && !isSubset([asset], old))
      .map(({ symbol, address }) => `A policy would count ${address} on ${chain} as ${symbol}.`);
  });
}

function assetsOn(
  { chains }: Config,
  name: string,
): { symbol: string; address: string; kind?: string }[] {
  const chain = own(chains, name);
  if (!chain) return [];

  const tokens = Object.entries<{ address: string }>(chain.tokens);
  return [
    { symbol: chain.gasToken, address: 'the native coin', kind: 'volatile' },
    ...tokens.map(([symbol, listing]) => ({ symbol, ...listing })),
  ];
}

export function chainsNamedBy({ chains = [], calls = [] }: Policy = UNRESTRICTED): string[] {
  return [...chains, ...calls.flatMap(({ chain }) => chain ?? [])];
}

function keysOf(account: AccountConfig): unknown {
  return [account.signer, addressesOf(account)];
}

function isSubset<T>(some: readonly T[], all: readonly T[]): boolean {
  return some.every((item) => all.some((each) => same(each, item)));
}

/** A list that is left out allows everything. */
function isNarrower(before?: readonly string[], after?: readonly string[]): boolean {
  return !before || (after !== undefined && isSubset(after, before));
}

function areLimitsNoLooser(
  before: readonly Limit[] | undefined,
  after: readonly Limit[] | undefined,
  coins: readonly string[],
): boolean {
  if (!before) return true;
  if (!after) return false;

  const of = (limits: readonly Limit[], token: string): Limit[] =>
    limits.filter((each) => each.token.toLowerCase() === token.toLowerCase());
  // A token with no limit may not be spent. But tolls count only while their coin has one.
  const tolled = ['TON', ...coins].flatMap((coin) => of(before, coin));
  const tokens = [...after, ...tolled].map(({ token }) => token);

  return tokens.every(
    (token) =>
      of(before, token).length > 0 &&
      (['perTransfer', 'perDay'] as const).every((bound) => {
        const [old, current] = [before, after].map((limits) => least(of(limits, token), bound));
        return old === undefined || (current !== undefined && current <= old);
      }),
  );
}

function least(limits: readonly Limit[], bound: 'perTransfer' | 'perDay'): bigint | undefined {
  const amounts = limits.flatMap((limit) => limit[bound] ?? []);
  return amounts.length > 0 ? amounts.reduce(smaller) : undefined;
}

/** Null allows every call. */
function sessionsOf({ calls, recipients }: Policy): readonly CallSession[] | null {
  return calls ?? (recipients === 'address-book' ? [] : null);
}

function areCallsNoLooser(
  before: readonly CallSession[] | null,
  after: readonly CallSession[] | null,
): boolean {
  if (!before) return true;
  return after?.every((session) => before.some((old) => isWithin(old, session))) ?? false;
}

/** Editing a permission or a session resets what it has used, so even a lower cap can allow more. */
function isWithin(
  { expires: end, ...old }: CallSession,
  { expires, ...session }: CallSession,
): boolean {
  if (end !== undefined && (expires === undefined || new Date(expires) > new Date(end)))
    return false;

  return (
    same(old, session) ||
    (session.chain === old.chain &&
      session.nativeLimit === 0n &&
      isSubset(session.nativeRecipients, old.nativeRecipients) &&
      isSubset(session.permissions, old.permissions))
  );
}

function isQuorumNoLooser(before: Quorum, after: Quorum): boolean {
  const [old, users] = [before.users ?? [], after.users ?? []];
  const holds: Record<keyof Quorum, boolean> = {
    above: after.above <= before.above,
    required: after.required >= before.required,
    approvers: isSubset(Object.entries(after.approvers), Object.entries(before.approvers)),
    users: old === 'any' || (users !== 'any' && isSubset(users, old)),
    overDailyLimit: before.overDailyLimit === true || !after.overDailyLimit,
  };
  return Object.values(holds).every(Boolean);
}
