import { type Hex, keccak256, stringToHex } from 'viem';
import { z } from 'zod';
import { messageOf } from '../../../shared/errors.ts';
import type { TronChain } from './chain.ts';
import { logJson, REVERTED, text, transactionJson } from './replies.ts';
import {
  addressParam,
  type Endpoints,
  hexParam,
  numberParam,
  type Request,
  thrown,
} from './request.ts';
import { energyOf } from './resources.ts';
import { draft } from './roles.ts';
import { decode, encode, encodeJson, idOf, type Raw, Refusal, rawJson } from './wire.ts';

type Trigger = Extract<Raw['contract'], { type: 'TriggerSmartContract' }>;

/** Served under both /wallet and /walletsolidity. */
export const SIMULATING: Endpoints = {
  triggerconstantcontract: (request) =>
    withTrigger(request, 'Smart contract is not exist.', (call) => simulate(request, call)),

  estimateenergy: ({ visible }) =>
    failure('CONTRACT_VALIDATE_ERROR', 'this node does not support estimate energy', visible),
};

export const SENDING: Endpoints = {
  triggersmartcontract: (request) =>
    withTrigger(request, 'No contract or not a valid smart contract', (call) => {
      const raw = { ...draft(request.chain, call), feeLimit: numberParam(request, 'fee_limit') };
      return { result: { result: true }, transaction: unsignedJson(raw, request.visible) };
    }),

  /** Alone among the calls, it writes out a false result, and its message is never in hex. */
  async broadcasthex(request) {
    const bytes = Buffer.from(hexParam(request, 'transaction'), 'hex');
    const txid = readId(bytes);
    const refusal = await submit(request.chain, bytes);

    return {
      result: !refusal,
      code: refusal?.code ?? 'SUCCESS',
      txid,
      message: refusal?.message ?? '',
      transaction: JSON.stringify(echo(bytes)),
    };
  },

  async broadcasttransaction({ chain, params, visible }) {
    const bytes = encodeJson(params, z.array(z.string()).default([]).parse(params.signature));
    const txid = idOf(bytes);
    const refusal = await submit(chain, bytes);

    return refusal
      ? { code: refusal.code, txid, message: text(refusal.message, visible) }
      : { result: true, txid };
  },
};

function readId(bytes: Uint8Array): string {
  try {
    return idOf(bytes);
  } catch (error) {
    throw thrown('com.google.protobuf.InvalidProtocolBufferException', messageOf(error));
  }
}

async function submit(chain: TronChain, bytes: Uint8Array): Promise<Refusal | undefined> {
  try {
    await chain.broadcast(decode(bytes));
    return undefined;
  } catch (error) {
    return error instanceof Refusal
      ? error
      : new Refusal('OTHER_ERROR', `Error: ${messageOf(error)}`);
  }
}

function echo(bytes: Uint8Array): object {
  try {
    const transaction = decode(bytes);
    return { raw_data: rawJson(transaction, true), signature: transaction.signatures };
  } catch {
    // The refusal says what is wrong with it.
    return {};
  }
}

function failure(code: string, message: string, visible: boolean): object {
  return { result: { code, message: text(message, visible) } };
}

async function withTrigger(
  request: Request,
  noContract: string,
  answer: (call: Trigger) => object | Promise<object>,
): Promise<object> {
  const { chain, visible } = request;

  try {
    const owner = addressParam(request, 'owner_address');
    if (!owner) throw thrown('java.security.InvalidParameterException', "owner_address isn't set.");

    const to = addressParam(request, 'contract_address');
    if (!to || !chain.ledger.codeAt(to))
      return failure('CONTRACT_VALIDATE_ERROR', noContract, visible);

    const [sun, data] = [numberParam(request, 'call_value'), calldataOf(request)];
    return await answer({ type: 'TriggerSmartContract', owner, to, sun, data });
  } catch (error) {
    return failure('OTHER_ERROR', messageOf(error), visible);
  }
}

function calldataOf(request: Request): Hex {
  const signature = request.params.function_selector;
  if (!signature) return `0x${hexParam(request, 'data')}`;

  const selector = keccak256(stringToHex(`${signature}`)).slice(2, 10);
  return `0x${selector}${hexParam(request, 'parameter')}`;
}

/** `result.result` is true even where the call reverted. */
async function simulate({ chain, top, visible }: Request, call: Trigger): Promise<object> {
  const { ledger, vm } = chain;
  const overrides = top < ledger.blocks.head() ? ledger.cellsAt(top) : {};
  const trace = await vm.run({ ...call, from: call.owner }, ledger.blocks.timeOf(top), overrides);
  const { total, penalty } = energyOf(trace);

  return {
    result: { result: true, ...(trace.isReverted && { message: text(REVERTED, visible) }) },
    energy_used: total,
    constant_result: [trace.output.slice(2)],
    ...(trace.logs.length > 0 && { logs: trace.logs.map((log) => logJson(log, visible)) }),
    ...(penalty > 0 && { energy_penalty: penalty }),
    transaction: {
      ret: [trace.isReverted ? { ret: 'FAILED' } : {}],
      ...unsignedJson(draft(chain, call), visible),
    },
  };
}

function unsignedJson(raw: Raw, visible: boolean): object {
  return { visible, ...transactionJson(decode(encode(raw)), visible) };
}
