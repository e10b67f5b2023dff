import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { visible } from '../../shared/parsed.ts';
import type { TransferOptions } from '../../shared/transfer-options.ts';
import { Amount } from './amount.tsx';
import { Copyable } from './copyable.tsx';
import { Fact, Facts } from './facts.tsx';
import { Prose } from './prose.tsx';

export function hasOptions({ comment, item, also = [], call }: TransferOptions): boolean {
  return comment !== undefined || item !== undefined || also.length > 0 || call !== undefined;
}

/** All that goes on chain with a transfer besides its amount, whole. */
export function OptionFacts({ riders }: { riders: TransferOptions }): ReactNode {
  const { comment, item, also = [], call } = riders;

  return (
    <Facts>
      <Fact label="Comment">
        {comment !== undefined && (
          // An exchange matches it letter for letter, so every space is kept.
          <Text span inherit ff="monospace" fw={600} style={{ whiteSpace: 'pre-wrap' }}>
            {comment}
          </Text>
        )}
      </Fact>
      <Fact label="Item">{item !== undefined && `No. ${item}`}</Fact>
      <Fact label="Also sends">
        {also.length > 0 &&
          also.map((each) => (
            <div key={`${each.token} ${each.item}`}>
              {each.item === undefined ? <Amount of={each} /> : `${each.token} No. ${each.item}`}
            </div>
          ))}
      </Fact>
      <Fact label="Calls">{call && <Prose>{visible(call.shown)}</Prose>}</Fact>
      <Fact label="Arguments">{call && <Copyable value={call.arguments} />}</Fact>
    </Facts>
  );
}
