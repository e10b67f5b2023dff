// A route to Solana is one `TransferChecked`, from the Executor's token account to the recipient's.
import { zip } from '../../../../shared/collections.ts';
import type { SolanaAddress } from '../../../../shared/families/solana.ts';
import type { Request } from '../../../../shared/transfer.ts';
import { asTokenAccount, readAccount, readMint } from '../../../chains/solana/accounts.ts';
import {
  associatedAccount,
  dataOf,
  instruction,
  type Mint,
  readonly,
  TOKEN_INSTRUCTIONS,
  TOKEN_PROGRAMS,
  u64,
  writable,
} from '../../../chains/solana/programs.ts';
import { readPayees } from '../../../chains/solana/recipients.ts';
import type { SolanaSnapshot } from '../../../chains/solana/snapshot.ts';
import type { Payment } from '../end.ts';
import type { EcoFamily, Route } from '../terms.ts';
import { decode, encodeCall, readCall } from './borsh.ts';
import { executorOf } from './portal.ts';

type Requests = readonly Request<EcoFamily, 'solana'>[];
type Calls = Route<'solana'>['calls'];

/** A tag, an amount and the decimals. */
const TRANSFER_BYTES = 10;

export function callsFor(
  chain: SolanaSnapshot,
  portal: SolanaAddress,
  requests: Requests,
): Promise<((amount: bigint) => Calls)[]> {
  return Promise.all(
    requests.map(async ({ to, recipient }) =>
      paymentTo(recipient, await readMint(chain, to.address), portal),
    ),
  );
}

/** The Portal signs for its Executor, so the route must not mark that as a signer. */
export function paymentTo(
  wallet: SolanaAddress,
  mint: Mint,
  portal: SolanaAddress,
): (amount: bigint) => Calls {
  const executor = executorOf(portal);
  const accounts = [
    writable(associatedAccount(executor, mint)),
    readonly(mint.address),
    writable(associatedAccount(wallet, mint)),
    readonly(executor),
  ];

  return (amount) => {
    const terms = [TOKEN_INSTRUCTIONS.transferChecked, u64(amount), [mint.decimals]];
    const { data } = instruction(mint.program, accounts, ...terms);
    return [{ target: mint.program, data: encodeCall(data, accounts), value: 0n }];
  };
}

export async function whyUnpayable(
  chain: SolanaSnapshot,
  requests: Requests,
): Promise<(string | null)[]> {
  const payees = await readPayees(
    chain,
    requests.map(({ to, recipient }) => ({ token: to.address, holder: recipient })),
  );

  return zip(requests, payees).map(([{ to, recipient }, payee]) => {
    const { mint, finding, isTokenAccount, balance } = payee;
    if (mint.obstacle)
      return `Eco cannot pay ${to.token} on ${to.chain}, because ${mint.obstacle}.`;
    if (finding?.kind === 'unpayable') return `${recipient} ${finding.reason}.`;

    // Eco's service takes a wallet, and would quote a payment to the token account of a token account.
    if (isTokenAccount)
      return `${recipient} is a token account, and Eco pays only wallets. Name its owner, or use another rail.`;
    return balance === null
      ? `${recipient} has no token account for ${to.token} on ${to.chain}, and Eco's route does not create one. Have the payee create it, or use another rail.`
      : null;
  });
}

/** A route names a token account, so its wallet is read from the chain. */
export async function paymentIn(
  chain: () => Promise<SolanaSnapshot>,
  { portal, tokens, calls: [call, second] }: Route<'solana'>,
): Promise<Payment> {
  const inner = call && !second && decode(call.data, readCall);
  const [, token, account] = inner ? inner.accounts : [];
  const data = dataOf(inner || { data: '0x' });

  const isTransfer =
    data.length === TRANSFER_BYTES && data[0] === TOKEN_INSTRUCTIONS.transferChecked[0];
  if (
    !call ||
    !isTransfer ||
    !TOKEN_PROGRAMS.includes(call.target) ||
    !account ||
    token !== tokens[0]?.token
  )
    return { recipient: executorOf(portal) };

  const amount = data.readBigUInt64LE(1);
  const { owner } = asTokenAccount(await readAccount(await chain(), account)) ?? {};
  const mint = { address: token as SolanaAddress, program: call.target };

  // Once it is closed or given away, it no longer matches the row that named its wallet.
  return owner && associatedAccount(owner, mint) === account
    ? { recipient: owner, amount }
    : { recipient: account, amount, inexact: true };
}
