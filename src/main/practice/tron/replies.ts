// The JSON of java-tron's HTTP API. A field that is zero, false or empty is left out.
import { type Address, zeroHash } from 'viem';
import { spell, toBase58 } from './addresses.ts';
import { BLOCK_VERSION, WITNESS, witnessSignature } from './headers.ts';
import type { Account, Landed, Ledger, Permission, Receipt } from './ledger.ts';
import { PARAMETERS, usedAt } from './resources.ts';
import { permissionsOf } from './validation.ts';
import type { Log } from './vm.ts';
import { rawJson, type Transaction } from './wire.ts';

export const REVERTED = 'REVERT opcode executed';

/** Every kind of contract but the one that changes permissions, as on a new mainnet account. */
const ACTIVE_OPERATIONS = '7fff1fc0033efb0f'.padEnd(64, '0');

/** Messages come in hex unless the request says `visible`. */
export function text(message: string, visible: boolean): string {
  return visible ? message : Buffer.from(message).toString('hex');
}

function lean(fields: Record<string, unknown>): object {
  const isEmpty = (value: unknown): boolean => !value || (Array.isArray(value) && !value.length);
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value)));
}

export function landedIn(ledger: Ledger, block: number): Landed[] {
  return ledger.landed.filter((landed) => landed.block === block);
}

export function blockJson(
  ledger: Ledger,
  number: number,
  detail: boolean,
  visible: boolean,
): object {
  const { blocks } = ledger;
  const landed = landedIn(ledger, number);
  const header = blocks.headerAt(number);

  const raw_data = lean({
    number,
    txTrieRoot: header?.txTrieRoot ?? zeroHash.slice(2),
    witness_address: spell(WITNESS, visible),
    parentHash: number > 0 ? blocks.idOf(number - 1) : zeroHash.slice(2),
    version: number > 0 && BLOCK_VERSION,
    timestamp: blocks.timeOf(number),
  });
  return lean({
    blockID: blocks.idOf(number),
    block_header: lean({ raw_data, witness_signature: header && witnessSignature(header) }),
    transactions: detail && landed.map((each) => landedJson(each, visible)),
  });
}

export function transactionJson(transaction: Transaction, visible: boolean): object {
  return lean({
    signature: transaction.signatures,
    txID: transaction.id,
    raw_data: rawJson(transaction, visible),
    raw_data_hex: transaction.rawHex,
  });
}

export function landedJson({ transaction, receipt }: Landed, visible: boolean): object {
  return { ret: [{ contractRet: receipt.result }], ...transactionJson(transaction, visible) };
}

export function infoJson(landed: Landed, visible: boolean): object {
  const { transaction, receipt, block, timeMs } = landed;
  const { energy, bandwidth, result } = receipt;
  const isFailed = result !== 'SUCCESS';

  return lean({
    id: transaction.id,
    fee: receipt.fee,
    blockNumber: block,
    blockTimeStamp: timeMs,
    contractResult: [receipt.output.slice(2)],
    contract_address: energy && spell(transaction.contract.to, visible),
    receipt: lean({
      energy_usage: energy?.usage,
      energy_fee: energy?.fee,
      energy_usage_total: energy?.total,
      net_usage: bandwidth.usage,
      net_fee: bandwidth.fee,
      // A transfer of TRX has no result.
      result: energy && result,
      energy_penalty_total: energy?.penalty,
    }),
    log: receipt.logs.map((log) => logJson(log, visible)),
    result: isFailed && 'FAILED',
    resMessage: isFailed && text(failureOf(receipt), visible),
  });
}

function failureOf({ result, energy }: Receipt): string {
  return result === 'REVERT'
    ? REVERTED
    : `Not enough energy for 'SSTORE' operation executing: curInvokeEnergyLimit[${energy?.total}]`;
}

export function logJson({ address, topics, data }: Log, visible: boolean): object {
  return lean({
    address: visible ? toBase58(address) : address.slice(2),
    topics: topics.map((topic) => topic.slice(2)),
    data: data.slice(2),
  });
}

export function accountJson(
  address: Address,
  account: Account | undefined,
  isContract: boolean,
  visible: boolean,
): object {
  const always = {
    address: spell(address, visible),
    balance: account?.sun,
    account_resource: lean({ latest_consume_time_for_energy: account?.energy?.timeMs }),
    frozenV2: [{}, { type: 'ENERGY' }, { type: 'TRON_POWER' }],
  };
  if (isContract) return lean({ type: 'Contract', ...always });
  if (!account) return {};

  const { owner, active } = permissionsOf(address, account);
  const spelt = ({ threshold, keys }: Permission): object => ({
    threshold,
    keys: keys.map((key) => ({ ...key, address: spell(key.address, visible) })),
  });
  const kind = { type: 'Active', id: 2, permission_name: 'active', operations: ACTIVE_OPERATIONS };

  return lean({
    ...always,
    create_time: account.createdMs,
    latest_opration_time: account.operatedMs,
    latest_consume_free_time: account.freeBandwidth?.timeMs,
    owner_permission: { permission_name: 'owner', ...spelt(owner) },
    active_permission: [{ ...kind, ...spelt(active) }],
  });
}

export function resourcesJson(account: Account, timeMs: number): object {
  return lean({
    freeNetUsed: usedAt(account.freeBandwidth, timeMs),
    freeNetLimit: PARAMETERS.getFreeNetLimit,
    EnergyUsed: usedAt(account.energy, timeMs),
    EnergyLimit: account.stakedEnergy,
  });
}
