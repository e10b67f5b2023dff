// The methods that take a transaction.
import { base58, base64 } from '@scure/base';
import { z } from 'zod';
import { messageOf } from '../../../shared/errors.ts';
import { overlay } from './accounts.ts';
import type { Block, SolanaChain } from './chain.ts';
import {
  accountEncodingParam,
  addressParam,
  blockFor,
  commitmentParam,
  contextFields,
  countParam,
  inContext,
  invalidParams,
  type Method,
  method,
  RpcError,
  showAccount,
} from './rpc-method.ts';
import { latestBlockhash } from './rpc-state.ts';
import type { Outcome } from './vm.ts';
import {
  decodeWire,
  isSigned,
  MAX_TRANSACTION_BYTES,
  resolve,
  signatureOf,
  type Transaction,
  type Wire,
  withBlockhash,
} from './wire.ts';

const TYPE_NAME = 'solana_transaction::versioned::VersionedTransaction';

const ENCODINGS = {
  base58: { codec: base58, maxLength: 1_683 },
  base64: { codec: base64, maxLength: 1_644 },
};

const DESCRIPTIONS: Record<string, string> = {
  AccountLoadedTwice: 'Account loaded twice',
  AccountNotFound: 'Attempt to debit an account but found no record of a prior credit.',
  AlreadyProcessed: 'This transaction has already been processed',
  BlockhashNotFound: 'Blockhash not found',
  InsufficientFundsForFee: 'Insufficient funds for fee',
  InvalidAccountForFee: 'This account may not be used to pay transaction fees',
  InvalidProgramForExecution: 'This program may not be used for executing instructions',
  ProgramAccountNotFound: 'Attempt to load a program that does not exist',
};

const encodingParam = z.enum(['base58', 'base64']).default('base58');

const sendParam = z
  .object({
    encoding: encodingParam,
    skipPreflight: z.boolean().optional(),
    preflightCommitment: commitmentParam,
    minContextSlot: countParam.nullish(),
    maxRetries: countParam.nullish(),
  })
  .prefault({});

const simulateParam = z
  .object({
    ...contextFields,
    encoding: encodingParam,
    sigVerify: z.boolean().optional(),
    replaceRecentBlockhash: z.boolean().optional(),
    innerInstructions: z.literal(false, 'The practice chain parses no instructions').optional(),
    accounts: z
      .object({ addresses: z.array(addressParam), encoding: accountEncodingParam.optional() })
      .nullish(),
  })
  .prefault({});

export function sendingMethods(chain: SolanaChain): Record<string, Method> {
  return {
    sendTransaction: method([z.string(), sendParam], (text, config) => {
      const { skipPreflight, preflightCommitment, minContextSlot } = config;
      const wire = decode(text, config.encoding);
      const commitment = skipPreflight ? 'processed' : preflightCommitment;
      const block = blockFor(chain, { commitment, minContextSlot });
      const transaction = sanitize(wire, block);

      if (!skipPreflight) {
        demandSignatures(wire);
        const outcome = chain.simulate(transaction, block);
        if (outcome.err !== null) {
          const message = `Transaction simulation failed: ${describeFailure(outcome)}`;
          throw new RpcError(-32002, message, showSimulation(transaction, outcome, block));
        }
      }
      chain.submit(transaction);
      return signatureOf(wire);
    }),

    simulateTransaction: method([z.string(), simulateParam], (text, config) => {
      const wire = decode(text, config.encoding);
      const block = blockFor(chain, config);
      if (config.sigVerify && config.replaceRecentBlockhash) {
        throw invalidParams('sigVerify may not be used with replaceRecentBlockhash');
      }

      const latest = config.replaceRecentBlockhash ? latestBlockhash(chain, block.height) : null;
      const transaction = sanitize(latest ? withBlockhash(wire, latest.blockhash) : wire, block);
      if (config.sigVerify) demandSignatures(wire);

      const wanted = config.accounts?.addresses;
      if (wanted && wanted.length > transaction.keys.length) {
        throw invalidParams(`Too many accounts provided; max ${transaction.keys.length}`);
      }

      const outcome = chain.simulate(transaction, block);
      const read = overlay(block.read, outcome.writes);
      return inContext(block, {
        ...showSimulation(transaction, outcome, block),
        accounts: wanted?.map((key) => (outcome.err ? null : showAccount(read(key)))) ?? null,
        replacementBlockhash: latest,
      });
    }),
  };
}

function decode(text: string, encoding: keyof typeof ENCODINGS): Wire {
  const { codec, maxLength } = ENCODINGS[encoding];
  if (text.length > maxLength) {
    throw invalidParams(
      `${encoding} encoded ${TYPE_NAME} too large: ${text.length} bytes ` +
        `(max: encoded/raw ${maxLength}/${MAX_TRANSACTION_BYTES})`,
    );
  }

  const bytes = orInvalid(`invalid ${encoding} encoding`, () => codec.decode(text));
  if (bytes.length > MAX_TRANSACTION_BYTES) {
    throw invalidParams(
      `decoded ${TYPE_NAME} too large: ${bytes.length} bytes (max: ${MAX_TRANSACTION_BYTES} bytes)`,
    );
  }
  return orInvalid(`failed to deserialize ${TYPE_NAME}`, () => decodeWire(bytes));
}

function orInvalid<T>(fault: string, attempt: () => T): T {
  try {
    return attempt();
  } catch (error) {
    throw invalidParams(`${fault}: ${messageOf(error)}`);
  }
}

function sanitize(wire: Wire, block: Block): Transaction {
  return orInvalid('invalid transaction', () => resolve(wire, block.read));
}

function demandSignatures(wire: Wire): void {
  if (!isSigned(wire)) throw new RpcError(-32003, 'Transaction signature verification failure');
}

function showSimulation({ keys }: Transaction, outcome: Outcome, block: Block): object {
  return {
    accounts: null,
    err: outcome.err,
    innerInstructions: null,
    loadedAccountsDataSize: keys.reduce((sum, key) => sum + (block.read(key)?.data.length ?? 0), 0),
    logs: outcome.logs,
    replacementBlockhash: null,
    returnData: null,
    unitsConsumed: outcome.units,
  };
}

function describeFailure({ err, logs }: Outcome): string {
  if (err === null || typeof err === 'string') return DESCRIPTIONS[`${err}`] ?? `${err}`;

  if ('InstructionError' in err) {
    const [index, error] = err.InstructionError;
    const logged = logs.at(-1)?.match(/^Program \w+ failed: (.*)/)?.[1];
    return `Error processing Instruction ${index}: ${logged ?? JSON.stringify(error)}`;
  }
  return 'DuplicateInstruction' in err
    ? `Transaction contains a duplicate instruction (${err.DuplicateInstruction}) that is not allowed`
    : `Transaction results in an account (${err.InsufficientFundsForRent.account_index}) with insufficient funds for rent`;
}
