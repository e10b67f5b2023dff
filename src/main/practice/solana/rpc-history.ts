// The methods that read transactions.
import { z } from 'zod';
import { addressFrom } from './addresses.ts';
import { BLOCKHASH_LIFE, type Commitment, FIRST_HEIGHT, slotOf } from './blocks.ts';
import type { SolanaChain } from './chain.ts';
import type { Landed } from './history.ts';
import {
  addressParam,
  blockFor,
  commitmentParam,
  contextFields,
  countParam,
  demandAtMost,
  inContext,
  invalidParams,
  type Method,
  method,
  RpcError,
  signatureParam,
} from './rpc-method.ts';
import { decodeWire, lookupsOf, type Wire } from './wire.ts';

const MAX_STATUSES = 256;
const MAX_SIGNATURES = 1_000;
const MAX_FEE_ACCOUNTS = 128;

/** agave's status cache holds this many final blocks. */
const CACHED_BLOCKS = 300;

const statusesParam = z.object({ searchTransactionHistory: z.boolean().optional() }).prefault({});

const transactionParam = z
  .object({
    commitment: commitmentParam,
    encoding: z.enum(['json', 'base64']).default('json'),
    maxSupportedTransactionVersion: countParam.nullish(),
  })
  .prefault({});

const signaturesParam = z
  .object({
    ...contextFields,
    before: signatureParam.nullish(),
    until: signatureParam.nullish(),
    limit: countParam.nullish(),
  })
  .prefault({});

export function historyMethods(chain: SolanaChain): Record<string, Method> {
  const { blocks, history } = chain;

  function commitmentOf({ height }: Landed): Commitment {
    if (height <= blocks.heightAt('finalized')) return 'finalized';
    return height <= blocks.heightAt('confirmed') ? 'confirmed' : 'processed';
  }

  return {
    getSignatureStatuses: method([z.array(signatureParam), statusesParam], (signatures, config) => {
      demandAtMost(MAX_STATUSES, signatures);
      const block = chain.blockAt('processed');
      const forgotten = blocks.heightAt('finalized') - CACHED_BLOCKS;

      const statuses = signatures.map((signature) => {
        const landed = history.bySignature(signature);
        if (!landed || (landed.height <= forgotten && !config.searchTransactionHistory))
          return null;

        const confirmationStatus = commitmentOf(landed);
        return {
          confirmationStatus,
          confirmations: confirmationStatus === 'finalized' ? null : block.height - landed.height,
          err: landed.meta.err,
          slot: slotOf(landed.height),
          status: landed.meta.status,
        };
      });
      return inContext(block, statuses);
    }),

    getTransaction: method([signatureParam, transactionParam], (signature, config) => {
      demandConfirmed(config.commitment);
      const landed = history.bySignature(signature);
      if (!landed || landed.height > blocks.heightAt(config.commitment)) return null;

      const wire = decodeWire(Buffer.from(landed.bytes, 'base64'));
      const { version } = wire.message;
      const knowsVersions = typeof config.maxSupportedTransactionVersion === 'number';
      if (version !== 'legacy' && !knowsVersions) throw unsupportedVersion(version);

      return {
        blockTime: landed.time,
        meta: landed.meta,
        slot: slotOf(landed.height),
        transaction: config.encoding === 'json' ? showWire(wire) : [landed.bytes, 'base64'],
        version: knowsVersions ? version : undefined,
      };
    }),

    getSignaturesForAddress: method([addressParam, signaturesParam], (address, config) => {
      const limit = config.limit ?? MAX_SIGNATURES;
      if (limit === 0 || limit > MAX_SIGNATURES) {
        throw invalidParams(`Invalid limit; max ${MAX_SIGNATURES}`);
      }
      demandConfirmed(config.commitment);
      const { height } = blockFor(chain, config);

      // A bound need not name the address. An unknown `before` gives nothing, and `until` all.
      const placeOf = (signature: string): number => {
        const landed = history.bySignature(signature);
        return landed && landed.height <= height ? landed.index : -1;
      };
      const before = config.before ? placeOf(config.before) : history.all.length;
      const until = config.until ? placeOf(config.until) : -1;

      return history
        .of(address)
        .filter(
          (landed) => landed.height <= height && until < landed.index && landed.index < before,
        )
        .slice(-limit)
        .reverse()
        .map((landed) => ({
          blockTime: landed.time,
          confirmationStatus: commitmentOf(landed),
          err: landed.meta.err,
          memo: landed.memo,
          signature: landed.signature,
          slot: slotOf(landed.height),
        }));
    }),

    // For each block: its lowest price, or the lowest that wrote to one of these accounts if higher.
    getRecentPrioritizationFees: method([z.array(addressParam).default([])], (addresses) => {
      demandAtMost(MAX_FEE_ACCOUNTS, addresses);
      const last = blocks.heightAt('confirmed');
      const first = Math.max(FIRST_HEIGHT, last - BLOCKHASH_LIFE + 1);
      const recent = history.all.slice(
        history.all.findLastIndex(({ height }) => height < first) + 1,
      );
      const byHeight = Map.groupBy(recent, ({ height }) => height);

      return Array.from({ length: last - first + 1 }, (_, index) => {
        const block = byHeight.get(first + index) ?? [];
        const writing = addresses.map((key) =>
          block.filter(({ writable }) => writable.includes(key)),
        );
        const prioritizationFee = Math.max(...[block, ...writing].map(lowestPrice));
        return { prioritizationFee, slot: slotOf(first + index) };
      });
    }),
  };
}

function lowestPrice(transactions: Landed[]): number {
  return transactions.length > 0 ? Math.min(...transactions.map(({ price }) => price)) : 0;
}

function demandConfirmed(commitment: Commitment): void {
  if (commitment !== 'processed') return;
  throw invalidParams('Method does not support commitment below `confirmed`');
}

function unsupportedVersion(version: number): RpcError {
  return new RpcError(
    -32015,
    `Transaction version (${version}) is not supported by the requesting client. Please try the ` +
      `request again with the following configuration parameter: "maxSupportedTransactionVersion": ${version}`,
  );
}

function showWire(wire: Wire): unknown {
  const { header, staticAccounts, instructions, lifetimeToken } = wire.message;

  return {
    message: {
      accountKeys: staticAccounts,
      addressTableLookups: lookupsOf(wire)?.map((lookup) => ({
        accountKey: lookup.lookupTableAddress,
        readonlyIndexes: lookup.readonlyIndexes,
        writableIndexes: lookup.writableIndexes,
      })),
      header: {
        numReadonlySignedAccounts: header.numReadonlySignerAccounts,
        numReadonlyUnsignedAccounts: header.numReadonlyNonSignerAccounts,
        numRequiredSignatures: header.numSignerAccounts,
      },
      instructions: instructions.map(({ programAddressIndex, accountIndices = [], data }) => ({
        accounts: accountIndices,
        data: addressFrom(Buffer.from(data ?? [])),
        programIdIndex: programAddressIndex,
        stackHeight: 1,
      })),
      recentBlockhash: lifetimeToken,
    },
    signatures: wire.signatures.map(addressFrom),
  };
}
