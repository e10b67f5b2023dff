// A Solana address has no checksum, and may be a wallet, a token account, a mint or a program. A
// payment to the associated token account of any of them succeeds, so each recipient's account is read.
import { base58 } from '@scure/base';
import { zip } from '../../../shared/collections.ts';
import { NATIVE_SOL, type SolanaAddress } from '../../../shared/families/solana.ts';
import type { RecipientFinding } from '../adapter.ts';
import {
  asMint,
  asTokenAccount,
  type MintState,
  readAccounts,
  readMint,
  type SolanaAccount,
} from './accounts.ts';
import { associatedAccount, isOnCurve, SYSTEM_PROGRAM } from './programs.ts';
import type { SolanaSnapshot } from './snapshot.ts';

export type Payee = {
  mint: MintState;
  /** The token account that is paid. */
  account: SolanaAddress;
  /** That account is the recipient itself. */
  isTokenAccount: boolean;
  /** Who holds that account, if it exists. */
  owner: SolanaAddress | null;
  /** Null where the token account has yet to be created. */
  balance: bigint | null;
  finding: RecipientFinding | null;
};

/** As `readPayees`, where a token may be SOL itself. */
export async function readHolders(
  chain: SolanaSnapshot,
  holders: readonly { token: SolanaAddress; holder: SolanaAddress }[],
): Promise<Pick<Payee, 'balance' | 'finding'>[]> {
  const ofTokens = holders.filter(({ token }) => token !== NATIVE_SOL);
  const [payees, accounts] = await Promise.all([
    readPayees(chain, ofTokens),
    readAccounts(
      chain,
      holders.map(({ holder }) => holder),
    ),
  ]);
  const known = new Map(zip(ofTokens, payees));

  return zip(holders, accounts).map(
    ([each, own]) =>
      known.get(each) ?? {
        balance: own?.lamports ?? null,
        finding: findingForSol(each.holder, own),
      },
  );
}

function findingForSol(holder: SolanaAddress, own: SolanaAccount | null): RecipientFinding | null {
  if (asTokenAccount(own)) return unpayable('is a token account, and not a wallet');
  return (
    neverPayable(holder, own) ??
    (own ? ownedByProgram(own) : { kind: 'no_token_account', isUnused: true })
  );
}

export async function readPayees(
  chain: SolanaSnapshot,
  holders: readonly { token: SolanaAddress; holder: SolanaAddress }[],
): Promise<Payee[]> {
  const all = await Promise.all(
    holders.map(async ({ token, holder }) => {
      const mint = await readMint(chain, token);
      const associated = await chain.once(`associated ${token} ${holder}`, async () =>
        associatedAccount(holder, mint),
      );
      return { holder, mint, associated };
    }),
  );
  const [own, associated] = await Promise.all([
    readAccounts(
      chain,
      all.map((each) => each.holder),
    ),
    readAccounts(
      chain,
      all.map((each) => each.associated),
    ),
  ]);
  return zip(all, zip(own, associated)).map(([each, accounts]) => payeeOf(each, ...accounts));
}

function payeeOf(
  {
    holder,
    mint,
    associated,
  }: { holder: SolanaAddress; mint: MintState; associated: SolanaAddress },
  own: SolanaAccount | null,
  atAssociated: SolanaAccount | null,
): Payee {
  const itself = asTokenAccount(own);
  const held = itself ?? asTokenAccount(atAssociated);

  function find(): RecipientFinding | null {
    if (itself && itself.mint !== mint.address)
      return unpayable(`is a token account for another token, ${itself.mint}`);
    const never = neverPayable(holder, own);
    if (never) return never;
    if (held && !itself && held.owner !== holder)
      return unpayable(`has given its token account to ${held.owner}`);
    if (held?.isFrozen) return { kind: 'frozen', isRefused: true };

    const owned = own && !itself && ownedByProgram(own);
    if (owned) return owned;
    return held ? null : { kind: 'no_token_account', isUnused: own === null };
  }

  return {
    mint,
    account: itself ? holder : associated,
    isTokenAccount: itself !== null,
    owner: held?.owner ?? null,
    balance: held?.amount ?? null,
    finding: find(),
  };
}

function neverPayable(holder: SolanaAddress, own: SolanaAccount | null): RecipientFinding | null {
  if (asMint(holder, own)) return unpayable("is a token's mint");
  if (own?.executable) return unpayable('is a program');
  return own || isOnCurve(base58.decode(holder))
    ? null
    : unpayable(
        'has no account and can have no key: it may be a typo, or a token account that does not exist yet',
      );
}

function ownedByProgram({ owner, data }: SolanaAccount): RecipientFinding | null {
  return owner !== SYSTEM_PROGRAM || data.length > 0
    ? { kind: 'program_owned', program: owner }
    : null;
}

function unpayable(reason: string): RecipientFinding {
  return { kind: 'unpayable', reason };
}
