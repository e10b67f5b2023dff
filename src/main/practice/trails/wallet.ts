// An intent's address, in the one shape that PracticeIntentModule knows.
import {
  type Address,
  concat,
  encodeAbiParameters,
  encodeFunctionData,
  encodePacked,
  getCreate2Address,
  type Hex,
  keccak256,
  pad,
  parseAbi,
  parseAbiParameters,
  zeroAddress,
  zeroHash,
} from 'viem';
import { type Calls, callOf, digestOf, pack } from './calls.ts';
import { FACTORY, MODULE, WALLET_CODE } from './contracts.ts';

/** It obeys its owner, and lets anyone run `calls` or, from `unlock`, repay its owner. */
export type Wallet = { address: Address; owner: Address; committed: Hex; unlock: bigint };

const ABI = parseAbi([
  'function deploy(address mainModule, bytes32 imageHash)',
  'function execute(bytes payload, bytes signature)',
]);

export function walletOf(owner: Address, calls: Calls, unlock: number): Wallet {
  const terms = { owner, committed: digestOf(calls, zeroAddress), unlock: BigInt(unlock) };
  const bytecode = concat([WALLET_CODE, pad(MODULE)]);
  return {
    ...terms,
    address: getCreate2Address({ from: FACTORY, salt: imageOf(terms), bytecode }),
  };
}

/** As Sequence's services write a configuration. */
export function configurationOf(wallet: Wallet): object {
  const tree = [
    { address: wallet.owner, weight: 1 },
    [
      { subdigest: wallet.committed, isAnyAddress: true },
      { address: MODULE, weight: 1, imageHash: timedRefundOf(wallet) },
    ],
  ];
  return { threshold: 1, checkpoint: 0, tree };
}

/** What the guest is sent to deploy the wallet, if need be, and have it make the calls. */
export function execution(wallet: Wallet, calls: Calls, signature: Hex = '0x'): Hex {
  const { address, owner, committed, unlock } = wallet;
  const types = parseAbiParameters('address, bytes32, uint256, bytes');
  const proof = encodeAbiParameters(types, [owner, committed, unlock, signature]);

  const deploy = { functionName: 'deploy', args: [MODULE, imageOf(wallet)] } as const;
  const execute = { functionName: 'execute', args: [pack(calls), proof] } as const;
  return pack({
    space: '0',
    calls: [
      callOf(FACTORY, encodeFunctionData({ abi: ABI, ...deploy })),
      callOf(address, encodeFunctionData({ abi: ABI, ...execute })),
    ],
  });
}

function imageOf(terms: Omit<Wallet, 'address'>): Hex {
  const pair = (left: Hex, right: Hex): Hex => keccak256(concat([left, right]));

  const signer = encodePacked(
    ['string', 'address', 'uint256'],
    ['Sequence signer:\n', terms.owner, 1n],
  );
  const calls = encodePacked(
    ['string', 'bytes32'],
    ['Sequence any address subdigest:\n', terms.committed],
  );
  const refund = encodePacked(
    ['string', 'address', 'uint256', 'bytes32'],
    ['Sequence sapient config:\n', MODULE, 1n, timedRefundOf(terms)],
  );
  const tree = pair(keccak256(signer), pair(keccak256(calls), keccak256(refund)));

  const [threshold, checkpoint, checkpointer] = [pad('0x01'), zeroHash, zeroHash];
  return [threshold, checkpoint, checkpointer].reduce<Hex>(pair, tree);
}

function timedRefundOf({ owner, unlock }: Omit<Wallet, 'address'>): Hex {
  const types = parseAbiParameters('string, address, uint256');
  return keccak256(encodeAbiParameters(types, ['timed-refund', owner, unlock]));
}
