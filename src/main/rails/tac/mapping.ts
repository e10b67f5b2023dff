import { FT, NFT, Origin, TON } from '@tonappchain/sdk';
import { type Address, checksumAddress, encodeFunctionData, parseAbi } from 'viem';
import { RefusedError } from '../../../shared/errors.ts';
import { NATIVE_TON, type TonAddress } from '../../../shared/families/ton-address.ts';
import { numberRead } from '../../chains/evm/call.ts';
import { decimalsOf } from '../../chains/evm/erc20.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import { canonical, tryGet } from '../../chains/ton/snapshot.ts';
import { itemAddressOf, readItem } from '../../chains/ton/tokens.ts';
import { type Bridge, viaSdk } from './sdk.ts';

/** One token or NFT, by its address on each side of TAC's bridge. */
export type Mapping = {
  kind: 'token' | 'nft';
  /** The chain that it comes from. On the other it is wrapped. */
  origin: 'ton' | 'tac';
  /** A jetton's master, a collection, or `native`. */
  ton: string;
  tac: Address;
  /** Where one item was asked for: its index, which is its id on TAC, and its own address on TON. */
  item: { index: bigint; ton: string } | null;
};

const ERC165 = parseAbi(['function supportsInterface(bytes4 id) view returns (bool)']);
const ERC721_ID = '0x80ac58cd';

/** What the layer's registry calls TON itself. */
const TON_ON_TAC = 'NONE';

/**
 * `address` must be canonical: checksummed, or in the EQ form. Each side's address is derived from the
 * other's as text, so another spelling would give another token. The SDK's own cache is never used,
 * since it knows no network and ignores case.
 */
export function mapAddress(bridge: Bridge, address: string, item?: bigint): Promise<Mapping> {
  return bridge.ton.once(`map ${address} ${item}`, () =>
    viaSdk(async () => {
      const mapping = await (address.startsWith('0x')
        ? fromTac(bridge, address as Address)
        : fromTon(bridge, address));
      if (item === undefined || mapping.item) return mapping;
      if (mapping.kind !== 'nft')
        throw new RefusedError(`${address} is a token, and has no items.`);

      const ton = await (mapping.origin === 'ton'
        ? itemAddressOf(bridge.ton, mapping.ton, item)
        : NFT.getTVMAddress(bridge.sdk, mapping.tac, item));
      return { ...mapping, item: { index: item, ton: canonical(ton) } };
    }),
  );
}

async function fromTon({ sdk, ton: chain }: Bridge, ton: TonAddress): Promise<Mapping> {
  const mapped = (kind: Mapping['kind'], origin: Origin, tac: string): Mapping => ({
    kind,
    origin: origin === Origin.TON ? 'ton' : 'tac',
    ton,
    tac: checksumAddress(tac as Address),
    item: null,
  });

  if (ton === NATIVE_TON) return mapped('token', Origin.TON, await TON.create(sdk).getEVMAddress());
  if (await tryGet(chain, ton, 'get_jetton_data')) {
    return mapped('token', await FT.getOrigin(sdk, ton), await FT.getEVMAddress(sdk, ton));
  }

  const item = await readItem(chain, ton);
  const collection = item
    ? item.collection
    : (await tryGet(chain, ton, 'get_collection_data')) && ton;
  if (!collection)
    throw new RefusedError(
      `${ton} is no jetton's master, NFT collection or item of one on ${chain.name}.`,
    );

  const origin = await NFT.getOrigin(sdk, collection);
  const nft = new NFT({ item: ton, collection, index: item?.index ?? 0n }, origin, sdk);
  return {
    ...mapped('nft', origin, await nft.getEVMAddress()),
    ton: collection,
    item: item && { index: item.index, ton },
  };
}

async function fromTac({ sdk, tac: chain }: Bridge, tac: Address): Promise<Mapping> {
  const asked = numberRead(tac, encodeFunctionData({ abi: ERC165, args: [ERC721_ID] }));
  const [isNft, decimals] = await tryReadAll(chain, [asked, decimalsOf(tac)]);
  if (!isNft && decimals === null)
    throw new RefusedError(`${tac} is no token or NFT collection on ${chain.name}.`);

  const ton = await (isNft ? NFT : FT).getTVMAddress(sdk, tac);
  const wrapped = await sdk.TACParams.tokenUtils['exists(address)'](tac);
  return {
    kind: isNft ? 'nft' : 'token',
    origin: wrapped ? 'ton' : 'tac',
    ton: ton === TON_ON_TAC ? NATIVE_TON : canonical(ton),
    tac,
    item: null,
  };
}

/** Refuses a pair from config.json that the bridge does not map to each other. */
export async function requirePair(
  bridge: Bridge,
  token: string,
  ton: TonAddress,
  tac: string,
): Promise<Mapping> {
  const mapping = await mapAddress(bridge, ton);
  if (mapping.tac === tac) return mapping;

  throw new RefusedError(
    `${token} from ${bridge.ton.name} is ${mapping.tac} on ${bridge.tac.name}, but the configuration gives ${tac}.`,
  );
}
