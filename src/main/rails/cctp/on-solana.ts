import type { Hex } from 'viem';
import { must, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import {
  asTokenAccount,
  readAccount,
  readAccounts,
  readRent,
} from '../../chains/solana/accounts.ts';
import { LAMPORTS_PER_SIGNATURE } from '../../chains/solana/build.ts';
import { readSignatures } from '../../chains/solana/history.ts';
import { associatedAccount, TOKEN_PROGRAM } from '../../chains/solana/programs.ts';
import { readReceipts } from '../../chains/solana/receipts.ts';
import { readPayees } from '../../chains/solana/recipients.ts';
import type { SolanaSnapshot } from '../../chains/solana/snapshot.ts';
import { balanceChanges } from '../kit/balance-changes.ts';
import type { Delivery } from '../kit/delivery.ts';
import { stageAt } from '../kit/evidence.ts';
import { type Destination, OTHER_BURN, type Transfer } from './destination.ts';
import { keyOfBurn } from './message.ts';
import {
  addressOfWord,
  feeRecipientIn,
  isMinterPaused,
  localTokenIn,
  localTokenOf,
  messagesIn,
  messengerAccountOf,
  minterOf,
  receiveMessage,
  stateAccountOf,
  type TransmitterState,
  tokenPairOf,
  transmitterIn,
  USED_NONCE_BYTES,
  usedNonceOf,
  wordOf,
} from './solana-programs.ts';

const NOTE = "Solana's side is checked against its accounts' state, and not run.";

export const destination: Destination<'solana'> = {
  wordOf,

  async isPaused(chain, { messenger, transmitter }) {
    const [state, minter] = await Promise.all([
      readState(chain, transmitter),
      readAccount(chain, minterOf(messenger)),
    ]);
    return Boolean(state?.paused || (minter && isMinterPaused(minter.data)));
  },

  async tokenFor(chain, { domain, messenger, transmitter }, burn) {
    const [state, pair] = await Promise.all([
      readState(chain, transmitter),
      readAccount(chain, tokenPairOf(messenger, burn)),
    ]);
    if (state?.domain !== domain)
      return {
        error: `rails.cctp.contracts.${chain.name} does not name Circle's programs for domain ${domain}.`,
      };

    const mint = Object.values(chain.config.tokens).find(
      ({ address }) => pair && localTokenOf(messenger, address) === localTokenIn(pair.data),
    );
    return mint
      ? { value: mint.address }
      : { error: `CCTP mints none of the tokens of ${chain.name} for that token.` };
  },

  // A burn that names a wallet can never be minted, and one whose token account is missing waits.
  async mintRecipientsOf(chain, requests) {
    const payees = await readPayees(
      chain,
      requests.map(({ to, recipient }) => ({ token: to.address, holder: recipient })),
    );

    return zip(requests, payees).map(([{ to, recipient }, { account, balance }]) =>
      balance === null
        ? {
            error: `CCTP pays only a token account that exists, and ${recipient} has none for ${to.token}. Pay it once by another rail.`,
          }
        : { value: wordOf(account) },
    );
  },

  async recipientOf(chain, mintRecipient) {
    const address = addressOfWord(mintRecipient);
    const held = asTokenAccount(await readAccount(chain, address));
    const isAssociated =
      held &&
      associatedAccount(held.owner, { address: held.mint, program: TOKEN_PROGRAM }) === address;
    return isAssociated ? held.owner : address;
  },

  async planArrivals(chain, transfers) {
    const plans = transfers.map(({ plan }) => plan);
    const [changes, accounts] = await Promise.all([
      balanceChanges(
        chain,
        plans.map(({ to, recipient, amount }) => ({ asset: to, holder: recipient, delta: amount })),
      ),
      readAccounts(
        chain,
        plans.map(({ order }) => addressOfWord(order.burn.mintRecipient)),
      ),
    ]);

    return zip(changes, accounts).map(([change, account]) => ({
      changes: [change],
      error: asTokenAccount(account)
        ? null
        : `The token account of ${change.holder} on ${chain.name} has been closed.`,
      note: NOTE,
    }));
  },

  async accepts(chain, transmitter, signers) {
    const state = await readState(chain, transmitter);
    return (
      state?.threshold === signers.length &&
      signers.every((signer) => state.attesters.includes(signer))
    );
  },

  async findMints(chain, wanted) {
    const markers = wanted.map(({ transfer, nonce }) =>
      usedNonceOf(transfer.plan.order.transmitter, nonce),
    );
    const accounts = await readAccounts(chain, markers);

    // Anybody can send SOL to the marker's address, which then belongs to the system program.
    const mints = zip(wanted, zip(markers, accounts)).map(
      ([{ transfer, nonce }, [marker, account]]) =>
        account?.owner === transfer.plan.order.transmitter
          ? readMint(chain, transfer, nonce, marker)
          : null,
    );
    return Promise.all(mints);
  },

  costOf: async (chain) => LAMPORTS_PER_SIGNATURE + (await readRent(chain, USED_NONCE_BYTES)),

  async completionOf(chain, { id, plan: { to, recipient, order } }, attested, caller) {
    const { burn, fee, nonce } = attested;
    const [messenger, { transmitter }] = [addressOfWord(burn.recipient), order];
    const settings = await readAccount(chain, messengerAccountOf(messenger));
    if (!settings)
      throw new UnavailableError(`The node of ${chain.name} shows no account of ${messenger}.`);

    const parties = {
      transmitter,
      mint: to.address,
      feeRecipient: feeRecipientIn(settings.data),
      caller,
    };
    return {
      purpose: 'remedy',
      transfer: id,
      instructions: [receiveMessage(parties, attested)],
      payment: {
        token: to.address,
        from: minterOf(messenger),
        to: recipient,
        amount: burn.amount - fee,
      },
      recipients: null,
      shares: false,
      creates: [{ address: usedNonceOf(transmitter, nonce), bytes: USED_NONCE_BYTES }],
      sendBy: null,
    };
  },
};

async function readState(
  chain: SolanaSnapshot,
  transmitter: string,
): Promise<TransmitterState | null> {
  const account = await readAccount(chain, stateAccountOf(transmitter));
  return account?.owner === transmitter ? transmitterIn(account.data) : null;
}

async function readMint(
  chain: SolanaSnapshot,
  transfer: Transfer<'solana'>,
  nonce: Hex,
  marker: string,
): Promise<Delivery> {
  const { plan, cursor, lastSeen } = transfer;
  const { burn, transmitter } = plan.order;

  // A confirmed block is read once, and once more when it is final.
  const seen = lastSeen.find(isArrival);
  if (seen && must(seen.block) > chain.final.number) return { stage: seen };

  const signed = await readSignatures(chain, marker, cursor.destination);
  const receipts = await readReceipts(
    chain,
    signed.flatMap(({ signature, err }) => (err === null ? signature : [])),
  );

  for (const receipt of receipts) {
    const message =
      receipt && messagesIn(receipt.instructions, transmitter).find((each) => each.nonce === nonce);
    if (!message) continue;
    if (keyOfBurn(message.burn) !== keyOfBurn(burn)) return { lacking: OTHER_BURN };

    const [payee, paid] = [addressOfWord(burn.mintRecipient), burn.amount - message.fee];
    const move = receipt.moves.find(
      ({ token, toAccount, amount }) =>
        token === plan.to.address && toAccount === payee && amount === paid,
    );
    if (!move || (move.to !== plan.recipient && payee !== plan.recipient))
      return {
        lacking: `${plan.to.token} shows no such payment to the recipient in ${receipt.id}`,
      };
    return { stage: stageAt('delivered', chain.name, { ...receipt, tx: receipt.id }, paid) };
  }
  throw new UnavailableError(
    `The node of ${chain.name} shows a nonce as used, and not the transaction that used it.`,
  );
}
