import { createHash } from 'node:crypto';
import { type CaseContent, type CaseFile, caseSchema } from '../../../../shared/case-file.ts';

/** The schema puts the keys in its own order, so that the digest is of the content alone. */
export function seal(content: CaseContent): CaseFile {
  const ordered = caseSchema.parse(content);
  return { ...ordered, digest: createHash('sha256').update(JSON.stringify(ordered)).digest('hex') };
}
