import { type Hex, parseAbi, toHex } from 'viem';
import { type Chain, latestHeader } from '../evm/chain.ts';
import { readFrom } from '../evm/contracts.ts';
import type { Solana } from '../solana/service.ts';
import { evmContracts } from './contracts.ts';

/** A chain on which a fast attestation expires: at a block, or on Solana at a slot. */
export type Destination = {
  /** The expiry of an attestation that is made now. */
  nextExpiry(): Promise<number>;
  /** Brings the chain to this expiry, since `advance` moves the clock and adds few blocks. */
  expire(nonce: Hex, expiry: number): Promise<void>;
};

/** Far fewer than a real day has, since each must be mined for an attestation to expire. */
const BLOCKS_A_DAY = 1_000;
const SLOTS_A_DAY = 216_000;

const ABI = parseAbi(['function usedNonces(bytes32 nonce) view returns (uint256)']);

export async function heightOf(chain: Chain): Promise<number> {
  return Number((await latestHeader(chain.cached)).number);
}

export function evmDestination(chain: Chain): Destination {
  const { transmitter } = evmContracts();

  return {
    nextExpiry: async () => (await heightOf(chain)) + BLOCKS_A_DAY,

    expire: (nonce, expiry) =>
      chain.inTurn(async () => {
        const blocks = expiry - (await heightOf(chain));
        if (blocks <= 0 || (await readFrom(chain, transmitter, ABI, 'usedNonces', nonce))) return;

        await chain.rpc('anvil_mine', toHex(blocks));
      }),
  };
}

export function solanaDestination(solana: Solana): Destination {
  return {
    nextExpiry: async () => (await solana.open()).blockAt('processed').slot + SLOTS_A_DAY,

    async expire(_nonce, expiry) {
      const chain = await solana.open();
      const slots = expiry - chain.blockAt('finalized').slot;
      if (slots > 0) chain.leap(slots);
    },
  };
}
