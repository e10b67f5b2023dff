import { isDeepStrictEqual } from 'node:util';
import { defined, own } from '../../../../shared/collections.ts';
import type { ConfigInput } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { EvmChainConfig } from '../../../../shared/families/evm.ts';
import { isEuroSymbol } from '../../../../shared/families/fields.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { KEY_FAMILIES } from '../../../../shared/keys.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { SettingsChange } from '../../../../shared/settings.ts';
import { editEcoTerms } from '../../../rails/eco/edit-terms.ts';
import { holdsKey } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { refuseAsAccountName } from '../../payees/names.ts';
import { addPresetChain } from '../../presets/add-chain.ts';
import { setAddress } from './account-address.ts';
import type { ConfigEdit } from './config-store.ts';
import { ownerOf } from './duplicates.ts';
import { addFeed, removeFeed } from './feeds.ts';
import { snapshotFromNode } from './health.ts';
import { readNewChain } from './new-chain.ts';
import { verifyMarket } from './new-market.ts';
import { readNewToken } from './new-token.ts';
import { removal } from './remove.ts';
import { hostOf } from './view.ts';

type Change<Kind> = Extract<SettingsChange, { kind: Kind }>;

/** Verifies what it can of a change on chain, and returns the edit that makes it. */
export async function prepareChange(desk: Desk, change: SettingsChange): Promise<ConfigEdit> {
  switch (change.kind) {
    case 'defaults': {
      const { account, fromChain } = change;
      return (file) => Object.assign(file, { defaults: { account, fromChain } });
    }
    case 'limits': {
      const { kind: _, repeatDays: days, largeAbove: above, timeZone, ...fees } = change;
      const large = above !== undefined && { large: { above } };
      const zone = timeZone !== undefined && { timeZone: timeZone ?? undefined };
      return (file) =>
        Object.assign(file, {
          fees: { ...file.fees, ...fees },
          repeats: { days },
          ...large,
          ...zone,
        });
    }
    case 'screening': {
      const { kind: _, ...values } = change;
      return (file) => Object.assign(file, { screening: { ...file.screening, ...values } });
    }
    case 'chain':
    case 'ton-chain':
    case 'tron-chain':
    case 'solana-chain': {
      const { kind: _, chain, ...values } = change;
      const set = Object.entries(values).map(([key, value]) => [key, value ?? undefined]);
      return (file) => Object.assign(chainIn(file, chain), Object.fromEntries(set));
    }
    case 'eco':
      return editEcoTerms(change);
    case 'routing': {
      const { kind: _, ...values } = change;
      const set = Object.entries(defined(values)).map(([key, value]) => [key, value ?? undefined]);
      return (file) =>
        Object.assign(file, { routing: { ...file.routing, ...Object.fromEntries(set) } });
    }
    case 'trust-rail':
      return (file) => {
        const rail = own(file.rails ?? {}, change.rail);
        if (!rail) throw new RefusedError(`The configuration has no rail ${quoted(change.rail)}.`);
        Object.assign(rail, { allowUnverified: change.allowUnverified });
      };
    case 'auto-refund':
      return (file) => {
        accountIn(file, change.account).autoRefund = change.on || undefined;
      };
    case 'policy':
      return (file) => {
        const account = accountIn(file, change.account);
        if (!isDeepStrictEqual(account.policy ?? null, change.before))
          throw new RefusedError('The policy was changed meanwhile. Close this, and look again.');
        Object.assign(account, { policy: change.policy ?? undefined });
      };
    case 'remove-account':
    case 'remove-chain':
    case 'remove-token':
      return removal(desk.config, change);
    case 'add-account':
      await refuseAsAccountName(desk, change.name, change.address ?? change.tron ?? change.solana);
      return addAccount(change);
    case 'account-address':
      return setAddress(desk, change);
    case 'add-chain':
      return addChain(change);
    case 'add-preset':
      return (file) => addPresetChain(file, change.chain);
    case 'add-feed':
      return addFeed(desk, change);
    case 'remove-feed':
      return removeFeed(change);
    case 'add-node':
      return addNode(desk, change);
    case 'remove-node':
      return removeNode(change);
    case 'add-token':
      return addToken(desk, change);
    case 'add-market':
      return addMarket(desk, change);
    case 'remove-market':
      return (file) => {
        const { markets = {} } = chainIn(file, change.chain) as Partial<EvmChainConfig>;
        if (!own(markets, change.id))
          throw new RefusedError(`There is no market ${quoted(change.id)} on ${change.chain}.`);
        delete markets[change.id];
      };
  }
}

function addAccount(change: Change<'add-account'>): ConfigEdit {
  const { name, address, tron, solana, signer } = change;

  const keyless = KEY_FAMILIES.find((family) => change[family] && !holdsKey(signer, family));
  if (keyless && signer.kind !== 'watch')
    throw new RefusedError(
      `This signer names no key for its address on ${FAMILIES[keyless].title}.`,
    );

  return (file) => {
    const accounts = file.accounts ?? {};
    refuseIfTaken(Object.keys(accounts), name);

    for (const each of [address, tron, solana]) {
      const owner = ownerOf(file, each);
      if (owner) throw new RefusedError(`${each} is already the account ${quoted(owner)}.`);
    }

    const others = {
      ...(tron && { tron: { address: tron } }),
      ...(solana && { solana: { address: solana } }),
    };
    file.accounts = { ...accounts, [name]: { address, ...others, signer } };
  };
}

async function addChain(change: Change<'add-chain'>): Promise<ConfigEdit> {
  const entry = await readNewChain(change);

  return (file) => {
    refuseIfTaken(Object.keys(file.chains ?? {}), change.chain);
    file.chains = { ...file.chains, [change.chain]: entry };
  };
}

async function addNode({ config }: Desk, { chain, url }: Change<'add-node'>): Promise<ConfigEdit> {
  chainIn(config, chain);
  await snapshotFromNode(config, chain, url);

  return (file) => {
    const { rpc } = chainIn(file, chain);
    if (!rpc.includes(url)) rpc.push(url);
  };
}

function removeNode({ chain, index, host }: Change<'remove-node'>): ConfigEdit {
  return (file) => {
    const { rpc } = chainIn(file, chain);
    if (rpc.map(hostOf)[index] !== host) {
      throw new RefusedError(`The nodes of ${chain} have changed. Look at them again.`);
    }
    if (rpc.length === 1)
      throw new RefusedError(`${host} is the only node of ${chain}. Add another first.`);
    rpc.splice(index, 1);
  };
}

async function addToken(
  desk: Desk,
  { chain, token, address }: Change<'add-token'>,
): Promise<ConfigEdit> {
  const { tokens: known } = chainIn(desk.config, chain);
  const { decimals, symbol, isVault } = await readNewToken(desk, chain, address);
  if (decimals === null)
    throw new RefusedError(`${address} does not answer as a token on ${chain}.`);

  const [listed] = Object.entries(known).find(([, each]) => each.address === address) ?? [];
  if (listed) throw new RefusedError(`${address} is already listed on ${chain}, as ${listed}.`);

  return (file) => {
    const { tokens } = chainIn(file, chain);
    refuseIfTaken(Object.keys(tokens), token);

    // A token counts at par only if it is known to be a stablecoin. A volatile one would slip under
    // every threshold.
    const namesakes = Object.values(file.chains ?? {}).flatMap(
      (each) => own<{ kind?: string }>(each.tokens, token) ?? [],
    );
    const isEuro = isEuroSymbol(token);
    const stable = isEuro || (namesakes.length > 0 && namesakes.every(({ kind }) => !kind));
    if (stable && isVault)
      throw new RefusedError(
        `${address} is a vault's shares, which are not worth one ${token} each. Give it its own symbol.`,
      );
    if (symbol === null ? stable : !isSymbolFor(token, symbol))
      throw new RefusedError(
        `${address} ${symbol === null ? 'gives no symbol' : `calls itself ${symbol}`}, so it cannot be added as ${token}. Check the address.`,
      );

    const kind = isEuro ? 'euro' : 'volatile';
    tokens[token] = { address, decimals, ...((isEuro || !stable) && { kind }) };
  };
}

async function addMarket(
  desk: Desk,
  { chain, id, market }: Change<'add-market'>,
): Promise<ConfigEdit> {
  await verifyMarket(desk, chain, market);

  return (file) => {
    const entry = chainIn(file, chain) as Partial<EvmChainConfig>;
    const { markets = {}, tokens = {}, gasToken = 'ETH' } = entry;

    // Its positions would be counted twice.
    const [listed] =
      Object.entries(markets).find(([, { address }]) => isSameAddress(address)) ?? [];
    if (listed)
      throw new RefusedError(`${market.address} is already listed on ${chain}, as ${listed}.`);

    // An action reads a name as a token's before a market's, and so would call another contract.
    const others = Object.entries(tokens).filter(([, { address }]) => !isSameAddress(address));
    const symbols = ['native', gasToken, ...others.map(([symbol]) => symbol)];
    refuseIfTaken([...Object.keys(markets), ...symbols], id);
    entry.markets = { ...markets, [id]: market };
  };

  function isSameAddress(address: string): boolean {
    return address.toLowerCase() === market.address.toLowerCase();
  }
}

/** A bridged token often keeps the original's symbol, and is listed as USDC.e. USDT0 is Tether's on newer chains. */
function isSymbolFor(name: string, symbol: string): boolean {
  const [given, its] = [name.toLowerCase(), symbol.toLowerCase()];
  return given === its || given.startsWith(`${its}.`) || (given === 'usdt' && its === 'usdt0');
}

export function accountIn(
  file: ConfigInput,
  name: string,
): NonNullable<ConfigInput['accounts']>[string] {
  const account = own(file.accounts ?? {}, name);
  if (!account) throw new RefusedError(`The configuration has no account ${quoted(name)}.`);
  return account;
}

function chainIn(
  file: Pick<ConfigInput, 'chains'>,
  name: string,
): NonNullable<ConfigInput['chains']>[string] {
  const chain = own(file.chains ?? {}, name);
  if (!chain) throw new RefusedError(`The configuration has no chain ${quoted(name)}.`);
  return chain;
}

/** A file may give a name in any case, so two must differ by more than that. */
function refuseIfTaken(names: readonly string[], name: string): void {
  const taken = names.find((each) => each.toLowerCase() === name.toLowerCase());
  if (taken) throw new RefusedError(`There is already a ${quoted(taken)}. Choose another name.`);
}
