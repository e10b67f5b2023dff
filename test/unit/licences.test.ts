import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Component } from '../../scripts/third-party/components.ts';
import { licensed } from '../../scripts/third-party/licences.ts';

const textOf = (name: string) => readFileSync(`node_modules/${name}/LICENSE`, 'utf8');
const [MIT, BUSL] = [textOf('react'), textOf('@uniswap/v3-core')];

function component(given: Partial<Component>): Component {
  return { name: 'new', version: '1.0.0', uses: ['bundled'], text: '', ...given };
}

test.each<[Partial<Component>, string]>([
  [{}, 'new 1.0.0 has no discernible licence'],
  [{ declared: 'UNLICENSED', text: MIT }, 'no discernible licence'],
  [{ declared: 'SEE LICENSE IN LICENSE', text: 'All rights reserved.' }, 'no discernible licence'],
  [{ declared: 'GPL-3.0-only', text: 'GPL' }, 'under GPL-3.0-only'],
  [{ declared: '(MIT AND GPL-2.0-only)', text: MIT }, 'not permissive'],
  [{ declared: 'MIT', text: BUSL }, 'under MIT AND BUSL-1.1'],
  [{ name: '@ethereumjs/rlp', declared: 'AGPL-3.0-only', text: 'AGPL' }, 'under AGPL-3.0-only'],
  [{ declared: 'BSD-3-Clause' }, 'no text of its licence'],
])('the build refuses bad package %#', (given, message) => {
  expect(() => licensed([component(given)])).toThrow(message);
});

test("a licence is read from its file, and a missing file gets the terms without another's name", () => {
  const [unnamed, bare] = licensed([
    component({ text: MIT }),
    component({ declared: 'MIT', author: 'Ada' }),
    component({ declared: 'MIT', text: MIT }),
    component({ declared: '(MIT OR GPL-2.0-only)', text: MIT }),
  ]);

  expect(unnamed!.licence).toBe('MIT');
  expect(bare!.text).toMatch(/Ada[\s\S]+Permission is hereby granted[\s\S]+SOFTWARE\.$/);
  expect([MIT, bare!.text].map((text) => text.includes('Meta Platforms'))).toEqual([true, false]);
});
