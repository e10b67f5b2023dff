import { type Address, getAbiItem, type Hex, parseAbi } from 'viem';

/** Across's PrefundedAdapter. The witness is the order's id, and nothing else of the order is on chain. */
export const ADAPTER_ABI = parseAbi([
  'function store(bytes32 witness, address token, uint256 amount)',
  'event PrefundingStored(bytes32 indexed witness, address token, uint256 amount)',
]);

export const STORED = getAbiItem({ abi: ADAPTER_ABI, name: 'PrefundingStored' });

export type V1Order = {
  /** In lower case. The service wants it as it gave it, which is the plan's `orderId`. */
  witness: Hex;
  adapter: Address;
  seconds: number | null;
  /** The origin's time by which it should have been delivered or refunded. Null in one that was found. */
  dueBy: number | null;
  /** For a found transfer: whose tokens the adapter took. The default is the account. */
  payer?: Address;
};
