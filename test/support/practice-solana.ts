// The practice network's Solana, as a test sees it: through @solana/kit, and steering methods.
import { randomUUID } from 'node:crypto';
import {
  AccountRole,
  type Address,
  address,
  appendTransactionMessageInstructions,
  type Base64EncodedWireTransaction,
  compileTransaction,
  createKeyPairSignerFromPrivateKeyBytes,
  createNoopSigner,
  createSolanaRpc,
  createTransactionMessage,
  getBase64EncodedWireTransaction,
  getSignatureFromTransaction,
  type Instruction,
  pipe,
  type Rpc,
  type Signature,
  type SolanaRpcApi,
  setTransactionMessageFeePayer,
  setTransactionMessageLifetimeUsingBlockhash,
  signTransaction,
} from '@solana/kit';
import { getCreateAccountInstruction, getTransferSolInstruction } from '@solana-program/system';
import {
  getFreezeAccountInstruction,
  getInitializeMint2Instruction,
  getMintToInstruction,
} from '@solana-program/token';
import {
  MEMO_PROGRAM,
  SYSTEM_PROGRAM,
  solanaAddressOf,
  TOKEN_2022_PROGRAM,
  TOKEN_PROGRAM,
} from '../../src/main/practice/solana/addresses.ts';
import {
  createTokenAccount,
  tokenAccountOf,
  transferChecked,
} from '../../src/main/practice/solana/tokens.ts';
import { practiceSolanaSeed } from '../../src/main/signers/practice.ts';
import type { Practice } from './practice.ts';

type AccountFields = { owner?: string; data?: Uint8Array; lamports?: bigint; executable?: boolean };

type Signed = { signature: Signature; bytes: Base64EncodedWireTransaction };

/** What is steered needs no block, leaves no history, and shows at every commitment at once. */
export type PracticeSolana = {
  url: string;
  rpc: Rpc<SolanaRpcApi>;
  usdc: Address;
  /** On the curve, and with no account. */
  newAddress(): Address;
  addressOf(role: string): Address;
  tokenAccountOf(owner: string, mint?: string): Address;
  /** Adds to what the role has. With no USDC, it gets no token account. */
  stock(role: string, wholeUsdc: number | bigint, wholeSol: number): Promise<void>;
  mint(owner: string, amount: bigint): Promise<void>;
  /** In the owner's associated token account, counting transactions that are only processed. */
  balance(owner: string, mint?: string): Promise<bigint>;
  lamports(holder: string): Promise<bigint>;
  /** Creates the owner's token account first, if it has none. */
  freeze(owner: string): Promise<void>;
  /** Left out, `lamports` is the rent, and `owner` the system program. */
  setAccount(at: string, fields: AccountFields): Promise<void>;
  /** It has 6 decimals. Without `feeBps` it has no extension. */
  createToken2022Mint(options?: { feeBps?: number }): Promise<Token2022Mint>;
  /** No blocks are made, and the queue waits. */
  hold(isHeld: boolean): Promise<void>;
  dropQueue(): Promise<void>;
  /** All so far becomes final, and no blockhash expires. */
  finalize(): Promise<void>;
  /** Runs instructions with every signature granted. */
  apply(instructions: Instruction[]): Promise<void>;
  signAs(role: string, instructions: Instruction[]): Promise<Signed>;
  /** Resolves once it is confirmed, so blocks must not be held. Throws if it would fail. */
  sendAs(role: string, instructions: Instruction[]): Promise<Signature>;
  /** Pays USDC as another wallet would, creating the recipient's token account. */
  payAs(role: string, to: string, amount: bigint): Promise<Signature>;
};

type Token2022Mint = {
  address: Address;
  stock(role: string, wholeTokens: number | bigint): Promise<void>;
  /** At once, where the real instruction takes two epochs. */
  setFee(feeBps: number): Promise<void>;
};

const DECIMALS = 6;
const WHOLE = 10n ** BigInt(DECIMALS);

// A mint with only Token-2022's TransferFeeConfig, and where its older and newer rates are.
const MINT_BYTES = { plain: 82, withFee: 278 };
const FEE_OFFSETS = [258, 276];

export function connectSolana({ config }: Pick<Practice, 'config'>): PracticeSolana {
  const chain = config.chains.solana;
  if (chain?.kind !== 'solana') throw new Error("Start the network with 'solana' in `only`.");

  const url = chain.rpc[0]!;
  const rpc = createSolanaRpc(url);
  const usdc = address(chain.tokens.USDC!.address);
  const issuer = createNoopSigner(solanaAddressOf('issuer'));
  const programOf = (mint: string): Address => (mint === usdc ? TOKEN_PROGRAM : TOKEN_2022_PROGRAM);

  const accountOf: PracticeSolana['tokenAccountOf'] = (owner, mint = usdc) =>
    tokenAccountOf(address(owner), address(mint), programOf(mint));
  const creation = (payer: Address, owner: string, mint = usdc): Instruction =>
    createTokenAccount(payer, address(owner), mint, programOf(mint));

  async function steer(method: string, ...params: unknown[]): Promise<void> {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const { error } = await (await fetch(url, { method: 'POST', body })).json();
    if (error) throw new Error(`${method}: ${error.message}`);
  }

  const apply: PracticeSolana['apply'] = (instructions) =>
    steer(
      'practice_apply',
      instructions.map(({ programAddress, accounts = [], data }) => ({
        programAddress,
        accounts: accounts.map(({ address, role }) => ({ address, role })),
        data: Buffer.from(data ?? []).toString('base64'),
      })),
    );

  async function read(at: Address): Promise<Buffer | undefined> {
    const { value } = await rpc
      .getAccountInfo(at, { encoding: 'base64', commitment: 'processed' })
      .send();
    return value ? Buffer.from(value.data[0], 'base64') : undefined;
  }

  const rentOf = (bytes: number): Promise<bigint> =>
    rpc.getMinimumBalanceForRentExemption(BigInt(bytes)).send();

  const mintTo = (owner: string, amount: bigint, mint = usdc): Promise<void> =>
    apply([
      creation(issuer.address, owner, mint),
      getMintToInstruction(
        { mint, token: accountOf(owner, mint), mintAuthority: issuer, amount },
        { programAddress: programOf(mint) },
      ),
    ]);

  const setAccount: PracticeSolana['setAccount'] = async (at, fields) => {
    const { owner = SYSTEM_PROGRAM, data = Buffer.of(), executable = false } = fields;
    await steer('practice_setAccount', at, {
      owner,
      executable,
      lamports: Number(fields.lamports ?? (await rentOf(data.length))),
      data: Buffer.from(data).toString('base64'),
    });
  };

  const signAs: PracticeSolana['signAs'] = async (role, instructions) => {
    const signer = await createKeyPairSignerFromPrivateKeyBytes(practiceSolanaSeed(role));
    const { value: lifetime } = await rpc.getLatestBlockhash().send();
    const unsigned = pipe(
      createTransactionMessage({ version: 0 }),
      (message) => setTransactionMessageFeePayer(signer.address, message),
      (message) => setTransactionMessageLifetimeUsingBlockhash(lifetime, message),
      (message) => appendTransactionMessageInstructions(instructions, message),
      compileTransaction,
    );
    const signed = await signTransaction([signer.keyPair], unsigned);
    return {
      signature: getSignatureFromTransaction(signed),
      bytes: getBase64EncodedWireTransaction(signed),
    };
  };

  const sendAs: PracticeSolana['sendAs'] = async (role, instructions) => {
    const { bytes, signature } = await signAs(role, instructions);
    await rpc
      .sendTransaction(bytes, { encoding: 'base64', preflightCommitment: 'processed' })
      .send();

    for (;;) {
      const [status] = (await rpc.getSignatureStatuses([signature]).send()).value;
      if (!status) throw new Error(`${signature} has not landed. Are blocks held?`);
      if (status.confirmationStatus !== 'processed') return signature;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  };

  const newAddress = (): Address => solanaAddressOf(randomUUID());

  return {
    url,
    rpc,
    usdc,
    newAddress,
    addressOf: solanaAddressOf,
    tokenAccountOf: accountOf,
    mint: (owner, amount) => mintTo(owner, amount),
    setAccount,
    apply,
    signAs,
    sendAs,
    hold: (isHeld) => steer('practice_hold', isHeld),
    dropQueue: () => steer('practice_dropQueue'),
    finalize: () => steer('practice_finalize'),

    balance: async (owner, mint) => (await read(accountOf(owner, mint)))?.readBigUInt64LE(64) ?? 0n,
    lamports: async (holder) =>
      (await rpc.getBalance(address(holder), { commitment: 'processed' }).send()).value,

    async stock(role, wholeUsdc, wholeSol) {
      const destination = solanaAddressOf(role);
      const amount = BigInt(Math.round(wholeSol * 1e9));
      await apply([getTransferSolInstruction({ source: issuer, destination, amount })]);
      if (wholeUsdc > 0) await mintTo(destination, BigInt(wholeUsdc) * WHOLE);
    },

    freeze: (owner) =>
      apply([
        creation(issuer.address, owner),
        getFreezeAccountInstruction({ account: accountOf(owner), mint: usdc, owner: issuer }),
      ]),

    payAs(role, to, amount) {
      const authority = solanaAddressOf(role);
      const ends = { source: accountOf(authority), destination: accountOf(to) };

      return sendAs(role, [
        creation(authority, to),
        transferChecked({ ...ends, authority, mint: usdc, amount, decimals: DECIMALS }),
        // Without it, two equal payments in one block would be one transaction.
        { programAddress: MEMO_PROGRAM, data: Buffer.from(randomUUID()) },
      ]);
    },

    async createToken2022Mint({ feeBps } = {}) {
      const mint = newAddress();
      const programAddress = TOKEN_2022_PROGRAM;
      const space = feeBps === undefined ? MINT_BYTES.plain : MINT_BYTES.withFee;

      // InitializeTransferFeeConfig, with no authorities and no cap on the fee.
      const data = Buffer.concat([Buffer.of(26, 0, 0, 0, 0, 0), Buffer.alloc(8, 0xff)]);
      data.writeUInt16LE(feeBps ?? 0, 4);
      const accounts = [{ address: mint, role: AccountRole.WRITABLE }];

      await apply([
        getCreateAccountInstruction({
          payer: issuer,
          newAccount: createNoopSigner(mint),
          lamports: await rentOf(space),
          space,
          programAddress,
        }),
        ...(feeBps === undefined ? [] : [{ programAddress, accounts, data }]),
        getInitializeMint2Instruction(
          { mint, decimals: DECIMALS, mintAuthority: issuer.address },
          { programAddress },
        ),
      ]);

      return {
        address: mint,
        stock: (role, whole) => mintTo(solanaAddressOf(role), BigInt(whole) * WHOLE, mint),
        async setFee(bps) {
          const changed = (await read(mint))!;
          for (const offset of FEE_OFFSETS) changed.writeUInt16LE(bps, offset);
          await setAccount(mint, { owner: programAddress, data: changed });
        },
      };
    },
  };
}
