import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AuditVerdict } from '../../../shared/audit.ts';
import { counted } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { Copyable } from '../../components/copyable.tsx';
import { Failure } from '../../components/failure.tsx';
import { Form } from '../../components/form/form.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { ShowMore } from '../../components/show-more.tsx';
import { optional, textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';

export function AuditCheck(): ReactNode {
  const api = useApi();
  const fields = useFields({
    head: optional(textField('', /^[0-9a-f]{64}$/, 'A fingerprint has 64 hex digits.')),
  });
  const verify = useAction(({ head }: { head: string | null }) =>
    api.audit.verify.call({ head: head ?? undefined }),
  );

  return (
    <Form fields={fields} onSubmit={verify.run}>
      <SettingInput
        label="An earlier fingerprint"
        description="Optional. Paste one from an earlier check, to detect a journal that was rewritten whole."
        styles={HEX_INPUT}
        {...fields.bind('head')}
      />
      <Button type="submit" variant="default" w="fit-content" loading={verify.busy}>
        Verify
      </Button>
      <Failure title="The trail could not be verified" error={verify.error} />
      {verify.result && <Verdict {...verify.result} />}
    </Form>
  );
}

function Verdict({ events, head, faults }: AuditVerdict): ReactNode {
  if (faults.length > 0) {
    return (
      <Notice tone="bad" title="The trail is broken. Compare the journal with a backup.">
        <ShowMore items={faults} first={5}>
          {(shown) => shown.map((fault) => <div key={fault}>{fault}</div>)}
        </ShowMore>
      </Notice>
    );
  }

  return (
    <Notice tone="good" title={`The trail is whole: ${counted(events, 'event')}`}>
      {head && (
        <>
          Keep its fingerprint somewhere else, for the next check: <Copyable value={head} whole />
        </>
      )}
    </Notice>
  );
}
