// The desk uses a deployed contract only if it holds exactly this code. So an edit to one, or another
// solc or OpenZeppelin, would turn away the deployments that users' homes name.
import { expect, test } from 'vitest';
import { codeHashOf } from '../../src/main/chains/evm/own-contracts.ts';

test.each([
  ['BatchPublisher', '0xa71e3b5c3b43eb1c7ba605dbd7e0aebb831257259733ae38bdd8ca246f32b1bc'],
  ['ActionRunner', '0x2e182a5eee027a95af58c126531bbb45fb9c700af45225b2ecbc3866c7870100'],
  ['ActionEntry', '0x430f872f4c0e7801c01deddff64349aeca46685982ba513e3a8ac7c92eb06b31'],
  ['TacActionProxy', '0x7606b572f853c00fa4b2bf723ef6ebf63a5caa0e80d318c933a0219d8b7a5b05'],
] as const)('%s compiles to the code that was released', (name, hash) => {
  expect(codeHashOf(name)).toBe(hash);
});
