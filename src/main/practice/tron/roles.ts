// How the network's own parties use the chain. Call each of these within `inTurn`.
import { type Address, encodeDeployData, encodeFunctionData, type Hex, parseAbi } from 'viem';
import { sign } from 'viem/accounts';
import { UnavailableError } from '../../../shared/errors.ts';
import { practiceTronKey } from '../../signers/practice.ts';
import { deployerOf, loadArtifact } from '../evm/contracts.ts';
import { lowerCase, tronContract, tronRole, USDT } from './addresses.ts';
import type { TronChain } from './chain.ts';
import type { Account } from './ledger.ts';
import type { Message } from './vm.ts';
import { type Contract, decode, encode, idOf, type Raw } from './wire.ts';

export type Call = { to: Address; data: Hex };

const WHOLE = 1_000_000;
const LIFE_MS = 60_000;
const FEE_LIMIT = 1_000 * WHOLE;

const ISSUER_ABI = parseAbi([
  'function mint(address to, uint256 amount)',
  'function addBlackList(address holder)',
  'function removeBlackList(address holder)',
]);

export async function installGenesis(chain: TronChain): Promise<void> {
  await deploy(chain, 'USDT', 'PracticeTronTether', [tronRole('issuer')]);
  await stock(chain, 'treasury', 100_000_000, 1_000_000);
}

/** Puts a contract at `tronContract(label)`, unless it is there. */
export async function deploy(
  chain: TronChain,
  label: string,
  artifact: string,
  args: unknown[] = [],
): Promise<void> {
  if (chain.ledger.codeAt(tronContract(label))) return;

  const data = encodeDeployData({ ...loadArtifact(artifact), args });
  await setUp(chain, { from: tronRole(deployerOf(label)), data });
}

/** Gives a role its whole USDT and TRX, unless it has an account. */
export async function stock(
  chain: TronChain,
  role: string,
  usdt: number,
  trx: number,
): Promise<void> {
  const address = tronRole(role);
  if (chain.ledger.account(address)) return;

  await mint(chain, address, BigInt(usdt) * BigInt(WHOLE));
  await changeAccount(chain, address, () => ({ sun: trx * WHOLE }));
}

/** Activates the account first, if it does not exist. */
export function changeAccount(
  chain: TronChain,
  address: Address,
  change: (account: Account) => Partial<Account>,
): Promise<void> {
  const account = chain.ledger.account(address) ?? { sun: 0, createdMs: chain.now() };
  return chain.overwrite({ accounts: { [address]: { ...account, ...change(account) } } });
}

export function mint(chain: TronChain, to: Address, amount: bigint): Promise<void> {
  const data = encodeFunctionData({ abi: ISSUER_ABI, functionName: 'mint', args: [to, amount] });
  return setUp(chain, { from: tronRole('issuer'), to: USDT, data });
}

export function setBlacklisted(chain: TronChain, holder: Address, isOn: boolean): Promise<void> {
  const functionName = isOn ? 'addBlackList' : 'removeBlackList';
  const data = encodeFunctionData({ abi: ISSUER_ABI, functionName, args: [holder] });
  return setUp(chain, { from: tronRole('issuer'), to: USDT, data });
}

/** Keeps what a call writes, with no transaction, fee or log. */
export async function setUp(chain: TronChain, message: Message): Promise<void> {
  const { isReverted, writes } = await chain.vm.run(message, chain.now());
  if (isReverted) throw new UnavailableError(`Setting up Tron failed at ${message.data}.`);

  await chain.overwrite({ cells: writes });
}

/** As a node builds one: on the head, and good for a minute. */
export function draft({ ledger: { blocks }, now }: TronChain, contract: Contract): Raw {
  return {
    contract,
    ...blocks.referenceTo(blocks.head()),
    expiration: blocks.timeOf(blocks.head()) + LIFE_MS,
    timestamp: now(),
    permissionId: 0,
    feeLimit: 0,
    memo: '',
  };
}

export async function wouldWork(chain: TronChain, role: string, call: Call): Promise<boolean> {
  const { isReverted } = await chain.vm.run({ from: tronRole(role), ...call }, chain.now());
  return !isReverted;
}

/** Signs and broadcasts a call. Where blocks are timed or held, it does not wait for one. */
export async function sendAs(chain: TronChain, role: string, { to, data }: Call): Promise<void> {
  const { blocks } = chain.ledger;
  const owner = tronRole(role);
  const raw = {
    ...draft(chain, { type: 'TriggerSmartContract', owner, to: lowerCase(to), sun: 0, data }),
    // The next block may be more than a minute away.
    expiration: blocks.timeOf(blocks.head() + 1) + LIFE_MS,
    feeLimit: FEE_LIMIT,
  };

  const hash = `0x${idOf(encode(raw))}` as const;
  const signature = await sign({ hash, privateKey: practiceTronKey(role), to: 'hex' });
  await chain.broadcast(decode(encode(raw, [signature.slice(2)])));
}

export function awaitsBlock(chain: TronChain, role: string): boolean {
  const owner = tronRole(role);
  return [...chain.queue.values()].some(({ transaction }) => transaction.contract.owner === owner);
}
