// Jettons (TEP-74), NFTs (TEP-62) and their metadata (TEP-64), as any such contract has them.
import { createHash } from 'node:crypto';
import { Address, beginCell, type Cell, Dictionary, type TupleReader } from '@ton/core';
import { RefusedError } from '../../../shared/errors.ts';
import { NATIVE_TON, type TonAddress } from '../../../shared/families/ton-address.ts';
import type { Asset } from '../../../shared/transfer.ts';
import type { RecipientFinding } from '../adapter.ts';
import { plainSymbol } from '../symbol.ts';
import { canonical, readState, type TonSnapshot, tryGet } from './snapshot.ts';

export const OPS = {
  transfer: 0x0f8a7ea5,
  internalTransfer: 0x178d4519,
  transferNotification: 0x7362d09c,
  excesses: 0xd53276db,
  burn: 0x595f07bc,
  burnNotification: 0x7bdd97de,
  transferItem: 0x5fcc3d14,
  ownershipAssigned: 0x05138d91,
  bounced: 0xffffffff,
} as const;

/** A token or a collection, and for a collection which item. */
export type Holdable = { asset: Pick<Asset<'ton'>, 'address'>; item?: bigint };

const ON_CHAIN_CONTENT = 0;

/** The contract that holds `owner`'s balance of a jetton, whether or not it is deployed yet. */
export async function jettonWalletOf(
  chain: TonSnapshot,
  master: TonAddress,
  owner: TonAddress,
): Promise<TonAddress> {
  const cell = beginCell().storeAddress(Address.parse(owner)).endCell();
  return addressIn(
    await tryGet(chain, master, 'get_wallet_address', [{ type: 'slice', cell }]),
    `${master} does not answer as a jetton on ${chain.name}.`,
  );
}

export async function itemAddressOf(
  chain: TonSnapshot,
  collection: TonAddress,
  item: bigint,
): Promise<TonAddress> {
  const answer = await tryGet(chain, collection, 'get_nft_address_by_index', [
    { type: 'int', value: item },
  ]);
  return addressIn(answer, `${collection} does not answer as an NFT collection on ${chain.name}.`);
}

/** Null where there is no item at that address. */
export async function readItem(
  chain: TonSnapshot,
  address: TonAddress,
): Promise<{ index: bigint; collection: TonAddress | null; owner: TonAddress | null } | null> {
  const answer = await tryGet(chain, address, 'get_nft_data');
  if (!answer) return null;

  const [index, ...addresses] = [
    answer.skip().readBigNumber(),
    answer.readAddressOpt(),
    answer.readAddressOpt(),
  ];
  const [collection = null, owner = null] = addresses.map((each) => each && canonical(each));
  return { index, collection, owner };
}

/** An item counts as one or none. */
export async function balanceOn(
  chain: TonSnapshot,
  { asset, item }: Holdable,
  owner: TonAddress,
): Promise<bigint> {
  if (asset.address === NATIVE_TON) return (await readState(chain, owner)).balance;
  if (item !== undefined) {
    const held = await readItem(chain, await itemAddressOf(chain, asset.address, item));
    return held?.owner === owner ? 1n : 0n;
  }

  const wallet = await jettonWalletOf(chain, asset.address, owner);
  return (await tryGet(chain, wallet, 'get_wallet_data'))?.readBigNumber() ?? 0n;
}

/**
 * Tether locks a holder's own jetton wallet (ton-blockchain/stablecoin-contract). Bit 1 of its status
 * stops it from sending, and bit 2 from receiving. One that is not deployed has no lock.
 */
export async function readLock(
  chain: TonSnapshot,
  master: TonAddress,
  owner: TonAddress,
): Promise<RecipientFinding | null> {
  const wallet = await jettonWalletOf(chain, master, owner);
  if ((await readState(chain, wallet)).state === 'uninitialized') return null;

  const status = (await tryGet(chain, wallet, 'get_status'))?.readBigNumber();
  if (status === undefined) return { kind: 'unchecked' };
  return (status & 3n) === 0n ? null : { kind: 'frozen', isRefused: (status & 2n) !== 0n };
}

export async function decimalsOn(chain: TonSnapshot, master: TonAddress): Promise<number | null> {
  const text = await metadataOn(chain, master, 'decimals');
  return text && /^\d{1,3}$/.test(text) ? Number(text) : null;
}

export async function symbolOn(chain: TonSnapshot, master: TonAddress): Promise<string | null> {
  return plainSymbol((await metadataOn(chain, master, 'symbol')) ?? '');
}

/** Null unless the master itself keeps that field. A URL in its metadata is never fetched. */
async function metadataOn(
  chain: TonSnapshot,
  master: TonAddress,
  field: string,
): Promise<string | null> {
  const data = await tryGet(chain, master, 'get_jetton_data');
  const key = BigInt(`0x${createHash('sha256').update(field).digest('hex')}`);

  try {
    const content = data?.skip(3).readCellOpt();
    return (content && onChainField(content, key)) ?? null;
  } catch {
    // The metadata is untrusted, and may be malformed.
    return null;
  }
}

function onChainField(content: Cell, key: bigint): string | undefined {
  const slice = content.beginParse();
  if (slice.loadUint(8) !== ON_CHAIN_CONTENT) return undefined;

  return slice
    .loadDict(Dictionary.Keys.BigUint(256), Dictionary.Values.Cell())
    .get(key)
    ?.beginParse()
    .skip(8)
    .loadStringTail();
}

function addressIn(answer: TupleReader | null, otherwise: string): TonAddress {
  if (!answer) throw new RefusedError(otherwise);
  return canonical(answer.readAddress());
}
