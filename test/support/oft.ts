// A pair of OFTs of a test's own, on LayerZero's real endpoint or on the practice network's. Nothing
// relays for them, so the test takes each step of the verifiers and the executor itself.
import {
  type Abi,
  type Address,
  encodeFunctionData,
  type Hex,
  pad,
  parseAbi,
  parseEther,
  parseEventLogs,
  slice,
  type TransactionReceipt,
} from 'viem';
import { onTestFinished } from 'vitest';
import { type Artifact, deploy, readArtifact } from './contracts.ts';
import type { TestDesk } from './desk.ts';
import { addressOf } from './practice.ts';

export const ENDPOINTS = ['real', 'practice'] as const;
export const FEE = parseEther('0.001');
const EIDS = { ethereum: 30_101, arbitrum: 30_110 };

type OftChain = keyof typeof EIDS;

/** `verifier` has `validatePacket` and `setMessagingFee`. */
type End = { endpoint: Address; verifier: Address; oft: Address };

// Only its bytecode is used, so package.json swaps its large peer, hardhat-deploy, for a tiny package.
const REAL = 'node_modules/@layerzerolabs/lz-evm-protocol-v2/artifacts/contracts';
const OWNER = 'owner of the OFTs';

const ENDPOINT = readArtifact(`${REAL}/EndpointV2.sol/EndpointV2.json`);
const LIBRARY = readArtifact(`${REAL}/messagelib/SimpleMessageLib.sol/SimpleMessageLib.json`);
const ours = (name: string): Artifact => readArtifact(`out/artifacts/${name}.json`);

const TOKEN = parseAbi([
  'function setOFTContract(address)',
  'function approve(address, uint256)',
  'function addToBlockedList(address)',
]);

const otherThan = (chain: OftChain): OftChain => (chain === 'ethereum' ? 'arbitrum' : 'ethereum');

/** Deploys them, and points the desk's config.json at them. */
export async function deployOfts(desk: TestDesk, kind: (typeof ENDPOINTS)[number]) {
  const { practice } = desk;
  const owner = addressOf(OWNER);
  const OFT = ours('PracticeOft');

  const caller =
    (chain: OftChain, role: string, to: Address, abi: Abi, value?: bigint) =>
    (functionName: string, ...args: unknown[]): Promise<TransactionReceipt> =>
      practice.sendAs(chain, role, {
        to,
        value,
        data: encodeFunctionData({ abi, functionName, args }),
      });
  const asIssuer = caller('arbitrum', 'issuer', practice.token('arbitrum', 'USDT'), TOKEN);

  async function deployEndpoint(chain: OftChain): Promise<Omit<End, 'oft'>> {
    const client = practice.client(chain);
    if (kind === 'practice') {
      const endpoint = await deploy(client, ours('PracticeEndpoint'), EIDS[chain], owner, FEE);
      return { endpoint, verifier: endpoint };
    }

    const endpoint = await deploy(client, ENDPOINT, EIDS[chain], owner);
    const verifier = await deploy(client, LIBRARY, endpoint, owner);
    const [account] = await client.getAddresses();
    const handOver = { functionName: 'transferOwnership', args: [owner], account: account! };
    const hash = await client.writeContract({ address: verifier, abi: LIBRARY.abi, ...handOver });
    await client.waitForTransactionReceipt({ hash });

    const configure = caller(chain, OWNER, endpoint, ENDPOINT.abi);
    await configure('registerLibrary', verifier);
    await configure('setDefaultSendLibrary', EIDS[otherThan(chain)], verifier);
    await configure('setDefaultReceiveLibrary', EIDS[otherThan(chain)], verifier, 0);
    await caller(chain, OWNER, verifier, LIBRARY.abi)('setMessagingFee', FEE, 0);
    return { endpoint, verifier };
  }

  async function deployEnd(chain: OftChain): Promise<End> {
    const end = await deployEndpoint(chain);
    const args = [practice.token(chain, 'USDT'), end.endpoint, chain === 'ethereum', owner];
    return { ...end, oft: await deploy(practice.client(chain), OFT, ...args) };
  }

  const [ethereum, arbitrum] = await Promise.all([deployEnd('ethereum'), deployEnd('arbitrum')]);
  const ends = { ethereum, arbitrum };
  const setPeer = (chain: OftChain, peer: Address) =>
    caller(chain, OWNER, ends[chain].oft, OFT.abi)('setPeer', EIDS[otherThan(chain)], pad(peer));

  await Promise.all([
    setPeer('ethereum', arbitrum.oft),
    setPeer('arbitrum', ethereum.oft),
    asIssuer('setOFTContract', arbitrum.oft),
  ]);
  onTestFinished(async () => {
    await asIssuer('setOFTContract', practice.config.rails.usdt0!.contracts.arbitrum!.oft);
  });
  desk.configure(({ rails }) => {
    rails.usdt0.contracts.ethereum.oft = ethereum.oft;
    rails.usdt0.contracts.arbitrum.oft = arbitrum.oft;
  });

  /** What can be done on the destination with the message that a transaction sent. */
  async function messageOf(tx: string | null, from: OftChain = 'ethereum') {
    const { logs } = await practice.client(from).getTransactionReceipt({ hash: tx as Hex });
    const [sent] = parseEventLogs({ abi: ENDPOINT.abi, logs, eventName: 'PacketSent' });
    const bytes: Hex = (sent as any).args.encodedPayload;

    const [to, guid, message] = [otherThan(from), slice(bytes, 81, 113), slice(bytes, 113)];
    const origin = [EIDS[from], slice(bytes, 13, 45), BigInt(slice(bytes, 1, 9))];
    const { endpoint, verifier, oft } = ends[to];
    const as = (role: string) => caller(to, role, endpoint, ENDPOINT.abi);

    const verify = () => caller(to, OWNER, verifier, LIBRARY.abi)('validatePacket', bytes);
    const execute = () => as('executor')('lzReceive', origin, oft, guid, message, '0x');
    return {
      guid,
      verify,
      execute,
      relay: () => verify().then(execute),
      clear: () => as(OWNER)('clear', oft, origin, guid, message),
      skip: () => as(OWNER)('skip', oft, ...origin),
    };
  }

  return {
    ...ends,
    messageOf,
    setPeer,
    block: (holder: Address) => asIssuer('addToBlockedList', holder),
    setFee: (fee: bigint) =>
      caller('ethereum', OWNER, ethereum.verifier, LIBRARY.abi)('setMessagingFee', fee, 0),

    /** From ethereum, by a wallet that the desk has never heard of. Gives the transaction's hash. */
    async sendAs(role: string, to: Hex, amount: bigint): Promise<Hex> {
      await practice.mint('ethereum', 'USDT', addressOf(role), amount);
      const token = practice.token('ethereum', 'USDT');
      await caller('ethereum', role, token, TOKEN)('approve', ethereum.oft, amount);

      const param = [EIDS.arbitrum, pad(to), amount, amount, '0x', '0x', '0x'];
      const send = caller('ethereum', role, ethereum.oft, OFT.abi, FEE);
      return (await send('send', param, [FEE, 0], addressOf(role))).transactionHash;
    },
  };
}
