// Finds the storage slot behind a contract's getter from its code alone, by running that code.
import { bytesToBigInt, type Hex, hexToBytes, keccak256, numberToBytes, numberToHex } from 'viem';

const MOST_STEPS = 5_000;
const MEMORY_BYTES = 1_024;

/** A sentinel value for the slot. A plain getter returns all of it, unchanged. */
const MARK = BigInt(keccak256('0x'));

const signed = (word: bigint): bigint => BigInt.asIntN(256, word);

/** By opcode. `a` is the top of the stack. */
const BINARY: Record<number, (a: bigint, b: bigint) => bigint | boolean> = {
  1: (a, b) => a + b,
  3: (a, b) => a - b,
  16: (a, b) => a < b,
  17: (a, b) => a > b,
  18: (a, b) => signed(a) < signed(b),
  20: (a, b) => a === b,
  22: (a, b) => a & b,
  27: (a, b) => (a < 256n ? b << a : 0n),
  28: (a, b) => (a < 256n ? b >> a : 0n),
};

const OP = {
  ISZERO: 0x15,
  NOT: 0x19,
  KECCAK: 0x20,
  CALLVALUE: 0x34,
  CALLDATALOAD: 0x35,
  CALLDATASIZE: 0x36,
  POP: 0x50,
  MLOAD: 0x51,
  MSTORE: 0x52,
  SLOAD: 0x54,
  JUMP: 0x56,
  JUMPI: 0x57,
  JUMPDEST: 0x5b,
  PUSH0: 0x5f,
  DUP1: 0x80,
  SWAP1: 0x90,
  LOG0: 0xa0,
  RETURN: 0xf3,
};

class NoPlainGetter extends Error {}

/**
 * The slot whose value `code` returns for `calldata`. Null unless it reads exactly one slot and
 * returns that, using only the instructions that solc needs for a public mapping: a proxy has none.
 */
export function slotBehind(code: Hex, calldata: Hex): Hex | null {
  try {
    return numberToHex(run(hexToBytes(code), hexToBytes(calldata)), { size: 32 });
  } catch (error) {
    if (error instanceof NoPlainGetter) return null;
    throw error;
  }
}

function run(code: Uint8Array, calldata: Uint8Array): bigint {
  const stack: bigint[] = [];
  const memory = new Uint8Array(MEMORY_BYTES);
  let slot: bigint | undefined;
  let counter = 0;

  const push = (word: bigint | boolean | number): unknown =>
    stack.push(BigInt.asUintN(256, BigInt(word)));
  const pop = (): bigint => stack.pop() ?? giveUp();
  const span = (start: bigint, length: bigint): Uint8Array =>
    start + length > MEMORY_BYTES
      ? giveUp()
      : memory.subarray(Number(start), Number(start + length));
  const jump = (target: bigint, taken: boolean): void => {
    if (taken) counter = code[Number(target)] === OP.JUMPDEST ? Number(target) : giveUp();
  };

  for (let step = 0; step < MOST_STEPS; step++) {
    const op = code[counter++] ?? giveUp();
    const binary = BINARY[op];

    if (binary) push(binary(pop(), pop()));
    else if (op >= OP.PUSH0 && op < OP.DUP1) {
      push(numberAt(code, counter, op - OP.PUSH0));
      counter += op - OP.PUSH0;
    } else if (op >= OP.DUP1 && op < OP.SWAP1) push(stack.at(OP.DUP1 - op - 1) ?? giveUp());
    else if (op >= OP.SWAP1 && op < OP.LOG0) {
      const top = pop();
      const at = stack.length - (op - OP.SWAP1) - 1;
      push(stack[at] ?? giveUp());
      stack[at] = top;
    } else if (op === OP.ISZERO) push(pop() === 0n);
    else if (op === OP.NOT) push(~pop());
    else if (op === OP.KECCAK) push(BigInt(keccak256(span(pop(), pop()))));
    else if (op === OP.CALLVALUE) push(0);
    else if (op === OP.CALLDATALOAD) push(numberAt(calldata, Number(pop()), 32));
    else if (op === OP.CALLDATASIZE) push(calldata.length);
    else if (op === OP.POP) pop();
    else if (op === OP.MLOAD) push(bytesToBigInt(span(pop(), 32n)));
    else if (op === OP.MSTORE) span(pop(), 32n).set(numberToBytes(pop(), { size: 32 }));
    else if (op === OP.JUMP) jump(pop(), true);
    else if (op === OP.JUMPI) jump(pop(), pop() !== 0n);
    else if (op === OP.SLOAD && slot === undefined) {
      slot = pop();
      push(MARK);
    } else if (op === OP.RETURN) {
      const answer = span(pop(), pop());
      return answer.length === 32 && bytesToBigInt(answer) === MARK ? (slot ?? giveUp()) : giveUp();
    } else if (op !== OP.JUMPDEST) giveUp();
  }
  return giveUp();
}

/** Past the end, the EVM reads zeros. */
function numberAt(bytes: Uint8Array, start: number, length: number): bigint {
  const word = new Uint8Array(32);
  word.set(bytes.subarray(start, start + length), 32 - length);
  return bytesToBigInt(word);
}

function giveUp(): never {
  throw new NoPlainGetter();
}
