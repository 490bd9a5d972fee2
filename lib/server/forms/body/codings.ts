/** Whether a content or transfer coding leaves the bytes as they are. */
export function isUnencoded(coding = ''): boolean {
  return /^(7bit|8bit|binary|identity|)$/i.test(coding);
}
