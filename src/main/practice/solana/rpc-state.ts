// The methods that read blocks and accounts.
import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { solanaAddressOf } from './addresses.ts';
import { BLOCKHASH_LIFE, FIRST_HEIGHT, heightOf, SLOTS_PER_EPOCH, slotOf } from './blocks.ts';
import type { SolanaChain } from './chain.ts';
import {
  accountEncodingParam,
  addressParam,
  blockFor,
  contextFields,
  contextParam,
  countParam,
  demandAtMost,
  inContext,
  invalidParams,
  type Method,
  method,
  RpcError,
  showAccount,
} from './rpc-method.ts';
import { asMint, asToken, TOKEN_PROGRAMS, tokenAmount } from './tokens.ts';

const MAX_ACCOUNTS = 100;

const accountsParam = z.object({
  ...contextFields,
  encoding: accountEncodingParam,
  dataSlice: z.object({ offset: countParam, length: countParam }).nullish(),
});

const filterParam = z.union([
  z.strictObject({ mint: addressParam }),
  z.strictObject({ programId: addressParam }),
]);

export function stateMethods(chain: SolanaChain): Record<string, Method> {
  const { blocks } = chain;

  return {
    getGenesisHash: method([], () => solanaAddressOf('genesis')),
    // As an archive node says, since it has every transaction that the chain ever had.
    getFirstAvailableBlock: method([], () => 0),
    getSlot: method([contextParam], (context) => blockFor(chain, context).slot),
    getBlockHeight: method([contextParam], (context) => blockFor(chain, context).height),

    getEpochInfo: method([contextParam], (context) => {
      const { slot, height } = blockFor(chain, context);
      return {
        absoluteSlot: slot,
        blockHeight: height,
        epoch: Math.floor(slot / SLOTS_PER_EPOCH),
        slotIndex: slot % SLOTS_PER_EPOCH,
        slotsInEpoch: SLOTS_PER_EPOCH,
        transactionCount: chain.history.all.findLastIndex((landed) => landed.height <= height) + 1,
      };
    }),

    getBlockTime: method([countParam], (slot) => {
      const first = slotOf(FIRST_HEIGHT);
      if (slot < first) {
        const message = `Block ${slot} cleaned up, does not exist on node. First available block: ${first}`;
        throw new RpcError(-32001, message);
      }

      const height = heightOf(slot);
      if (height && height <= blocks.heightAt('processed')) return blocks.timeOf(height);
      if (slot > slotOf(blocks.heightAt('finalized'))) {
        throw new RpcError(-32004, `Block not available for slot ${slot}`);
      }
      const message = `Slot ${slot} was skipped, or missing due to ledger jump to recent snapshot`;
      throw new RpcError(-32007, message);
    }),

    getLatestBlockhash: method([contextParam], (context) => {
      const block = blockFor(chain, context);
      return inContext(block, latestBlockhash(chain, block.height));
    }),

    isBlockhashValid: method([addressParam, contextParam], (blockhash, context) => {
      const block = blockFor(chain, context);
      return inContext(block, blocks.isRecent(blockhash, block.height));
    }),

    getMinimumBalanceForRentExemption: method([countParam, contextParam], (bytes) =>
      Number(chain.rentOf(bytes)),
    ),

    getBalance: method([addressParam, contextParam], (address, context) => {
      const block = blockFor(chain, context);
      return inContext(block, Number(block.read(address)?.lamports ?? 0n));
    }),

    getAccountInfo: method([addressParam, accountsParam], (address, config) => {
      const block = blockFor(chain, config);
      return inContext(block, showAccount(block.read(address), config.dataSlice));
    }),

    getMultipleAccounts: method(
      [
        z.array(addressParam),
        accountsParam.extend({ encoding: accountEncodingParam.optional() }).prefault({}),
      ],
      (addresses, config) => {
        demandAtMost(MAX_ACCOUNTS, addresses);
        const block = blockFor(chain, config);
        const shown = addresses.map((address) =>
          showAccount(block.read(address), config.dataSlice),
        );
        return inContext(block, shown);
      },
    ),

    getTokenAccountBalance: method([addressParam, contextParam], (address, context) => {
      const block = blockFor(chain, context);
      const account = block.read(address);
      if (!account) throw invalidParams('Invalid param: could not find account');

      const token = asToken(account);
      if (!token) throw invalidParams('Invalid param: not a Token account');

      const { decimals } = must(asMint(block.read(token.mint)));
      return inContext(block, tokenAmount(token.amount, decimals));
    }),

    getTokenAccountsByOwner: method(
      [addressParam, filterParam, accountsParam],
      (owner, filter, config) => {
        const block = blockFor(chain, config);
        const program = 'mint' in filter ? block.read(filter.mint)?.owner : filter.programId;
        if (!program) throw invalidParams('Invalid param: could not find mint');
        if (!TOKEN_PROGRAMS.includes(program)) {
          const fault = 'mint' in filter ? 'not a Token mint' : 'unrecognized Token program id';
          throw invalidParams(`Invalid param: ${fault}`);
        }

        const found = chain.addresses().flatMap((pubkey) => {
          const account = block.read(pubkey);
          const token = account?.owner === program ? asToken(account) : null;
          if (token?.owner !== owner || ('mint' in filter && token.mint !== filter.mint)) return [];
          return { account: showAccount(account, config.dataSlice), pubkey };
        });
        return inContext(block, found);
      },
    ),
  };
}

export function latestBlockhash(
  { blocks }: SolanaChain,
  height: number,
): { blockhash: string; lastValidBlockHeight: number } {
  return { blockhash: blocks.hashOf(height), lastValidBlockHeight: height + BLOCKHASH_LIFE };
}
