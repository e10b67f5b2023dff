import { createNoopSigner } from '@solana/kit';
import { getCreateAccountInstruction, getTransferSolInstruction } from '@solana-program/system';
import {
  getInitializeMint2Instruction,
  getMintSize,
  getMintToInstruction,
} from '@solana-program/token';
import { PRACTICE_SOLANA } from '../../../shared/practice-network.ts';
import {
  SYSTEM_PROGRAM,
  solanaAddressOf,
  TOKEN_PROGRAM,
  UNSERVED_WALLET,
  usdcMint,
} from './addresses.ts';
import type { SolanaChain } from './chain.ts';
import { createTokenAccount, tokenAccountOf } from './tokens.ts';

const { decimals } = PRACTICE_SOLANA.tokens.USDC;

const LAMPORTS_PER_SOL = 10n ** 9n;

// JSON gives lamports as numbers, which are exact only below 9 million SOL.
const ISSUER_LAMPORTS = 8_000_000n * LAMPORTS_PER_SOL;
const ROLE_LAMPORTS = 10_000n * LAMPORTS_PER_SOL;
const ROLE_USDC = 100_000_000n * 10n ** BigInt(decimals);

/** Runs at every start, and adds only what the chain lacks. */
export function installGenesis(chain: SolanaChain): void {
  const issuer = solanaAddressOf('issuer');
  const mint = usdcMint();

  if (!chain.blockAt('processed').read(mint)) {
    const funds = { lamports: ISSUER_LAMPORTS, data: Buffer.of(), executable: false };
    chain.setAccounts(new Map([[issuer, { ...funds, owner: SYSTEM_PROGRAM }]]));
    chain.apply([
      getCreateAccountInstruction({
        payer: createNoopSigner(issuer),
        newAccount: createNoopSigner(mint),
        lamports: chain.rentOf(getMintSize()),
        space: getMintSize(),
        programAddress: TOKEN_PROGRAM,
      }),
      getInitializeMint2Instruction({
        mint,
        decimals,
        mintAuthority: issuer,
        freezeAuthority: issuer,
      }),
    ]);
  }
  stockOnce(chain, 'treasury');

  // Some routes pay only an existing token account, and are refused before any solver sees them.
  if (!chain.addresses().includes(tokenAccountOf(UNSERVED_WALLET, mint))) {
    chain.apply([createTokenAccount(issuer, UNSERVED_WALLET, mint)]);
  }
}

/** Gives a role 100 million USDC and 10,000 SOL, unless it has had an account for USDC. */
export function stockOnce(chain: SolanaChain, role: string): void {
  const issuer = createNoopSigner(solanaAddressOf('issuer'));
  const owner = solanaAddressOf(role);
  const mint = usdcMint();
  const token = tokenAccountOf(owner, mint);
  if (chain.addresses().includes(token)) return;

  chain.apply([
    getTransferSolInstruction({ source: issuer, destination: owner, amount: ROLE_LAMPORTS }),
    createTokenAccount(issuer.address, owner, mint),
    getMintToInstruction({ mint, token, mintAuthority: issuer, amount: ROLE_USDC }),
  ]);
}
