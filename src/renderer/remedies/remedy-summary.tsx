import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { spokenTotal } from '../../shared/amount.ts';
import type { RemedyPreview } from '../../shared/remedy.ts';
import { counted } from '../../shared/words.ts';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';

/** What a remedy would do, and what that costs. */
export function RemedySummary({
  preview: { summary, signer, gas, simulated, warnings },
}: {
  preview: RemedyPreview;
}): ReactNode {
  return (
    <>
      <Text>
        <Prose>{summary}</Prose>
      </Text>
      <Text c="dimmed">
        {simulated && 'It was simulated. '}
        <Prose>
          {gas.bySafe
            ? `It leaves in a file, for the owners of the Safe ${signer} to execute.`
            : `It takes ${counted(gas.signatures, 'signature')} of ${signer}, and at most ${spokenTotal([gas])} in gas.`}
        </Prose>
      </Text>
      {!simulated && (
        <Notice tone="warn" title="The node could not simulate it">
          A step that fails costs only gas.
        </Notice>
      )}
      {warnings.length > 0 && (
        <Notice tone="warn" title="Before you sign">
          {warnings.map((warning) => (
            <div key={warning}>
              <Prose>{warning}</Prose>
            </div>
          ))}
        </Notice>
      )}
    </>
  );
}
