// What a valid transaction would do and cost, after java-tron's processors and actuators.
import type { Address } from 'viem';
import { toBase58 } from './addresses.ts';
import type { Account, Changes, Ledger, Receipt } from './ledger.ts';
import { energyOf, PARAMETERS, RESULT_BYTES, usedAt } from './resources.ts';
import type { Vm } from './vm.ts';
import { type Contract, invalid, Refusal, type Transaction } from './wire.ts';

export type Outcome = Changes & { receipt: Receipt };

/** `sender` and `receipt` are drafts, which each step changes. */
type Work = { ledger: Ledger; timeMs: number; sender: Account; receipt: Receipt };

/** Changes nothing. Throws a `Refusal` where the transaction cannot enter a block at all. */
export async function execute(
  ledger: Ledger,
  vm: Vm,
  transaction: Transaction,
  timeMs: number,
): Promise<Outcome> {
  const { contract, signatures, memo, feeLimit } = transaction;
  const account = ledger.account(contract.owner);
  if (!account) throw invalid(`account [${toBase58(contract.owner)}] does not exist`);

  const sender = { ...account, operatedMs: timeMs };
  const bandwidth = { usage: 0, fee: 0 };
  const receipt: Receipt = { result: 'SUCCESS', fee: 0, bandwidth, output: '0x', logs: [] };
  const work = { ledger, timeMs, sender, receipt };

  chargeBandwidth(work, transaction);
  if (signatures.length > 1) burn(work, PARAMETERS.getMultiSignFee);
  if (memo !== '') burn(work, PARAMETERS.getMemoFee);

  const { accounts, cells } =
    contract.type === 'TransferContract'
      ? transfer(work, contract)
      : await trigger(work, vm, contract, feeLimit);

  return { receipt, cells, accounts: { ...accounts, [contract.owner]: sender } };
}

function burn({ sender, receipt }: Work, fee: number): number {
  if (sender.sun < fee) throw new Refusal('BANDWITH_ERROR', 'Account resource insufficient error.');

  sender.sun -= fee;
  receipt.fee += fee;
  return fee;
}

/** Free bandwidth pays for a whole transaction or for none of it, and never for a new account. */
function chargeBandwidth(work: Work, { contract, size }: Transaction): void {
  const { ledger, timeMs, sender, receipt } = work;
  const bytes = size + RESULT_BYTES;
  const amount = usedAt(sender.freeBandwidth, timeMs) + bytes;

  if (contract.type === 'TransferContract' && !ledger.account(contract.to)) {
    receipt.bandwidth.fee = burn(work, PARAMETERS.getCreateAccountFee);
  } else if (amount <= PARAMETERS.getFreeNetLimit) {
    sender.freeBandwidth = { amount, timeMs };
    receipt.bandwidth.usage = bytes;
  } else {
    receipt.bandwidth.fee = burn(work, bytes * PARAMETERS.getTransactionFee);
  }
}

function transfer(work: Work, { owner, to, sun }: Contract): Changes {
  const { ledger, sender } = work;
  if (to === owner) throw invalid('Cannot transfer TRX to yourself.');
  if (sun <= 0) throw invalid('Amount must be greater than 0.');
  if (ledger.codeAt(to)) throw invalid('Cannot transfer TRX to a smartContract.');

  const fee = ledger.account(to) ? 0 : PARAMETERS.getCreateNewAccountFeeInSystemContract;
  if (sender.sun < sun + fee)
    throw invalid('Validate TransferContract error, balance is not sufficient.');

  burn(work, fee);
  return { accounts: pay(work, to, sun) };
}

function pay({ ledger, timeMs, sender }: Work, to: Address, sun: number): Changes['accounts'] {
  const recipient = ledger.account(to) ?? { sun: 0, createdMs: timeMs };
  sender.sun -= sun;
  return { [to]: { ...recipient, sun: recipient.sun + sun } };
}

async function trigger(
  work: Work,
  vm: Vm,
  { owner, to, sun, data }: Extract<Contract, { type: 'TriggerSmartContract' }>,
  feeLimit: number,
): Promise<Changes> {
  const { ledger, timeMs, sender, receipt } = work;
  const { getEnergyFee: price, getMaxFeeLimit } = PARAMETERS;

  if (!ledger.codeAt(to)) throw invalid('No contract or not a smart contract');
  if (sun < 0) throw invalid('callValue must be >= 0');
  if (feeLimit < 0 || feeLimit > getMaxFeeLimit)
    throw invalid(`feeLimit must be >= 0 and <= ${getMaxFeeLimit}`);
  if (sun > sender.sun)
    throw invalid('Validate InternalTransfer error, balance is not sufficient.');

  // The fee limit caps staked energy too.
  const used = usedAt(sender.energy, timeMs);
  const staked = Math.max(0, (sender.stakedEnergy ?? 0) - used);
  const affordable = staked + Math.floor((sender.sun - sun) / price);
  const allowed = Math.min(affordable, Math.floor(feeLimit / price));

  const trace = await vm.run({ from: owner, to, data, sun }, timeMs);
  const needed = energyOf(trace);
  const total = Math.min(needed.total, allowed);
  const usage = Math.min(total, staked);
  const penalty = Math.floor((needed.penalty * total) / needed.total);

  if (usage > 0) sender.energy = { amount: used + usage, timeMs };
  receipt.energy = { total, penalty, usage, fee: burn(work, (total - usage) * price) };

  if (needed.total > allowed) {
    receipt.result = 'OUT_OF_ENERGY';
    return {};
  }

  receipt.output = trace.output;
  if (trace.isReverted) {
    receipt.result = 'REVERT';
    return {};
  }

  receipt.logs = trace.logs;
  return { cells: trace.writes, accounts: sun > 0 ? pay(work, to, sun) : {} };
}
