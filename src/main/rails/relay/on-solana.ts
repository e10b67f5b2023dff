// Relay's depository on Solana is a program, whose vault is an address that it derives.
import { bytesToHex, type Hex, hexToBytes } from 'viem';
import { grouped, lowest, must, unique, zip } from '../../../shared/collections.ts';
import type { SolanaAddress, SolanaChainConfig } from '../../../shared/families/solana.ts';
import { outcomeOf } from '../../chains/expiring/receipts.ts';
import { readAccounts, readMint } from '../../chains/solana/accounts.ts';
import { type SolanaFunding, simulatePacks } from '../../chains/solana/build.ts';
import { solanaReceipts } from '../../chains/solana/history.ts';
import {
  ASSOCIATED_TOKEN_PROGRAM,
  associatedAccount,
  COMPUTE_BUDGET_PROGRAM,
  dataOf,
  derivedAddress,
  instruction,
  type Mint,
  readonly,
  SYSTEM_PROGRAM,
  TOKEN_PROGRAMS,
  u64,
  writable,
} from '../../chains/solana/programs.ts';
import { readReceipts } from '../../chains/solana/receipts.ts';
import { readPayees } from '../../chains/solana/recipients.ts';
import type { SolanaSnapshot } from '../../chains/solana/snapshot.ts';
import type { Instruction } from '../../journal/model/records.ts';
import type { Carried } from '../kit/rail.ts';
import type { Landed } from '../kit/search.ts';
import { type Deposit, depositOf } from './deposit.ts';
import { byReceipts, paymentOf, simulated } from './expiring.ts';
import { firstChanged } from './fields.ts';
import type { RelayOrder, Served } from './order.ts';
import type { Inspected, Part, Recorded } from './part.ts';
import type { QuotedTransaction } from './service.ts';

/** Anchor's tag for `deposit_token`. The amount and the order's id follow it. */
const DEPOSIT_TOKEN = Buffer.from('0b9c60da27a3b413', 'hex');
const [AMOUNT_AT, ID_AT, DEPOSIT_BYTES] = [8, 16, 48];

/** Where `deposit_token` has these among its accounts. */
const ACCOUNTS = { sender: 1, depositor: 2, mint: 4, vaultTokens: 6 };

/** A fill's memos have the order's id, and may have the request's. */
const MOST_IDS = 3;

const NOTE = 'The node ran the deposit. The balance after it is calculated.';

export const solanaPart: Part<'solana'> = {
  ...byReceipts<'solana'>({
    byId: readReceipts,
    vaultOf,
    namesOrder: async (_chain, { memos }, orderId) => memos.some((memo) => memo.includes(orderId)),
  }),

  changedInSteps: async (chain, transactions, deposit) =>
    changedInInstructions(transactions, deposit, await readMint(chain, deposit.token)),

  async simulateDeposits(chain, transfers) {
    const fundings = await fund(chain, transfers);
    const packs = await simulatePacks(chain, must(transfers[0]).plan.account, fundings);
    const reasons = new Map(packs.map(({ fundings: [one], failure }) => [one, failure?.reason]));

    const failures = await Promise.all(
      fundings.map(
        async (each) =>
          (await readMint(chain, each.payment.token)).obstacle ?? reasons.get(each) ?? null,
      ),
    );
    const payments = fundings.map(({ payment }) => payment);
    return simulated(chain, payments, failures, NOTE);
  },
  fund,

  async refuseRecipients(chain, requests) {
    const payees = await readPayees(
      chain,
      requests.map(({ to, recipient }) => ({ token: to.address, holder: recipient })),
    );
    return zip(requests, payees).map(([{ to, recipient }, { isTokenAccount, mint }]) => {
      // It would pay a token account that belongs to this one, from which nobody can spend.
      if (isTokenAccount)
        return `Relay pays wallets, and ${recipient} is a token account. Ask the payee for their wallet's address.`;
      return (
        mint.obstacle && `Relay cannot pay ${to.token} on ${to.chain}, because ${mint.obstacle}.`
      );
    });
  },

  async searchPayments(chain, wanted) {
    const histories = grouped(wanted, ({ payee }) => payee).map((alike) => {
      const after = lowest(alike.map((each) => each.after));
      const query = { holder: alike[0].payee, side: 'to', after, payments: alike } as const;
      return Array.fromAsync(solanaReceipts.movements(chain, query));
    });
    const found = (await Promise.all(histories)).flat(2);
    return found.flatMap(({ id, moves }) => moves.map((move) => ({ ...move, tx: id })));
  },

  async readTransaction(chain, id) {
    const [receipt] = await readReceipts(chain, [id]);
    return receipt ? { family: 'solana', chain, receipt } : null;
  },
  inspect,
};

function vaultOf(program: SolanaAddress): SolanaAddress {
  return derivedAddress(program, 'vault');
}

/** The vault passes for a wallet, and its token accounts for a payee's. */
export function vaultAccounts(program: SolanaAddress, { tokens }: SolanaChainConfig): string[] {
  const vault = vaultOf(program);
  const held = Object.values(tokens).flatMap(({ address }) =>
    TOKEN_PROGRAMS.map((owner) => associatedAccount(vault, { address, program: owner })),
  );
  return [vault, ...held];
}

/** The program does not check `depositor`, who is credited with the money. */
function depositInstruction(
  { depository, account, amount, id }: Deposit<'solana'>,
  mint: Mint,
): Instruction {
  const vault = vaultOf(depository);
  const accounts = [
    readonly(derivedAddress(depository, 'relay_depository')),
    { ...writable(account), isSigner: true as const },
    ...[account, vault, mint.address].map(readonly),
    ...[account, vault].map((owner) => writable(associatedAccount(owner, mint))),
    ...[mint.program, ASSOCIATED_TOKEN_PROGRAM, SYSTEM_PROGRAM].map(readonly),
  ];
  return instruction(depository, accounts, DEPOSIT_TOKEN, u64(amount), hexToBytes(id));
}

/** Null for any other instruction, whichever program it is for. */
function decodeDeposit(each: Instruction): Recorded | null {
  const data = dataOf(each);
  const [depositor, mint] = [each.accounts[ACCOUNTS.depositor], each.accounts[ACCOUNTS.mint]];
  const isDeposit =
    data.length >= DEPOSIT_BYTES && DEPOSIT_TOKEN.equals(data.subarray(0, AMOUNT_AT));
  if (!isDeposit || !depositor || !mint) return null;

  return {
    account: depositor.address,
    token: mint.address,
    amount: data.readBigUInt64LE(AMOUNT_AT),
    id: bytesToHex(data.subarray(ID_AT, DEPOSIT_BYTES)),
  };
}

/** The desk sets its own compute budget and uses no lookup table, so Relay's are left out. */
export function changedInInstructions(
  transactions: readonly QuotedTransaction[],
  deposit: Deposit<'solana'>,
  mint: Mint,
): string | null {
  if (!transactions.every((each) => 'instructions' in each)) return 'chain';
  if (transactions.length !== 1) return 'list of steps';

  const [theirs, ...more] = must(transactions[0]).instructions.filter(
    ({ program }) => program !== COMPUTE_BUDGET_PROGRAM,
  );
  if (!theirs || more.length > 0) return 'list of instructions';
  if (theirs.program !== deposit.depository) return 'target';

  const said = decodeDeposit(theirs);
  if (!said) return 'function';

  const addressesOf = ({ accounts }: Instruction): string =>
    accounts.map(({ address }) => address).join();
  return (
    firstChanged({
      sender: theirs.accounts[ACCOUNTS.sender]?.address === deposit.account,
      depositor: said.account === deposit.account,
      token: said.token === deposit.token,
      amount: said.amount === deposit.amount,
      'order id': said.id === deposit.id,
    }) ??
    firstChanged({
      'list of accounts': addressesOf(theirs) === addressesOf(depositInstruction(deposit, mint)),
    })
  );
}

async function fund(
  chain: SolanaSnapshot,
  transfers: readonly Carried<RelayOrder, 'solana', Served>[],
): Promise<SolanaFunding[]> {
  const fundings = transfers.map(async ({ id, plan }): Promise<SolanaFunding> => {
    const mint = await readMint(chain, plan.from.address);
    const deposit = depositInstruction(depositOf(plan), mint);
    const { address } = must(deposit.accounts[ACCOUNTS.vaultTokens]);
    const [held] = await readAccounts(chain, [address]);

    return {
      purpose: 'fund',
      transfer: id,
      instructions: [deposit],
      payment: paymentOf(plan, vaultOf(plan.order.depository)),
      recipients: null,
      // Relay's own quotes have one deposit a transaction, and it is not known to notice more.
      shares: false,
      creates: held ? [] : [{ address, bytes: mint.accountBytes }],
      sendBy: plan.sendBy,
    };
  });
  return Promise.all(fundings);
}

function inspect({ chain, receipt }: Landed<'solana'>): Inspected {
  const ids = receipt.memos.flatMap((memo) => memo.match(/0x[\da-f]{64}/g) ?? []) as Hex[];

  return {
    chain: chain.name,
    outcome: outcomeOf(receipt),
    moves: receipt.moves,
    depositsTo: (depository) =>
      receipt.instructions.flatMap(
        (each) => (each.program === depository && decodeDeposit(each)) || [],
      ),
    tag: async () => null,
    ordersNamed: async () => unique(ids).slice(0, MOST_IDS),
  };
}
