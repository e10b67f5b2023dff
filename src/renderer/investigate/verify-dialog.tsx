import { Button, Group, Modal, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { refuseIfTooLarge } from '../../shared/file-text.ts';
import { visible } from '../../shared/parsed.ts';
import type { Verification } from '../../shared/proofs.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ChooseFile } from '../batches/choose-file.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import type { Badge } from '../format/statuses.ts';

export function VerifyDialog({ onClose }: { onClose(): void }): ReactNode {
  useReturnFocus();
  const api = useApi();
  const [signer, setSigner] = useState('');

  const verify = useAction(async (file: File) => {
    refuseIfTooLarge(file.name, file.size);
    const input = { text: await file.text(), signer: signer.trim() || undefined };
    return { name: file.name, ...(await api.proofs.verify.call(input)) };
  });

  return (
    <Modal opened onClose={onClose} title="Verify a case file" size={640} padding="lg">
      <Stack gap="sm">
        <Text>
          Its proofs are rechecked from the file alone. They do not cover its diagnosis, notes or
          names, which anyone can rewrite.
        </Text>
        <TextInput
          label="Polymer’s signer"
          placeholder="Optional. The address that must have signed a Polymer proof"
          value={signer}
          disabled={verify.busy}
          onChange={({ target }) => {
            setSigner(target.value);
            verify.reset();
          }}
        />
        <Failure title="It could not be verified" error={verify.error} />
        {verify.result && <Outcome {...verify.result} />}
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            Close
          </Button>
          <ChooseFile accept=".html,.json" loading={verify.busy} onFile={verify.run} data-autofocus>
            Choose the file
          </ChooseFile>
        </Group>
      </Stack>
    </Modal>
  );
}

function Outcome({ name, ...result }: Verification & { name: string }): ReactNode {
  const { faults, findings, conflict, blocks, signers } = result;
  const { label, tone } = badgeOf(result);

  return (
    <>
      <Notice tone={tone} title={`${visible(name)} ${label}`}>
        {[...faults, ...(conflict ? [conflict] : []), ...findings].map((sentence) => (
          <div key={sentence}>
            <Prose>{sentence}</Prose>
          </div>
        ))}
      </Notice>
      {blocks.map(({ chainId, number, hash }) => (
        <div key={hash}>
          <Text>
            See in an explorer that block {number} of chain {chainId} is final, and has this hash:
          </Text>
          <Copyable value={hash} whole />
        </div>
      ))}
      {signers.map((address) => (
        <div key={address}>
          <Text>See that this signer is Polymer’s:</Text>
          <Copyable value={address} whole />
        </div>
      ))}
    </>
  );
}

function badgeOf({ proven, faults, conflict }: Verification): Badge {
  if (faults.length > 0) return { label: 'fails the check', tone: 'bad' };
  if (conflict) return { label: 'contradicts its own timeline', tone: 'bad' };
  return proven
    ? { label: 'passes the check', tone: 'good' }
    : { label: 'does not prove its status', tone: 'warn' };
}
