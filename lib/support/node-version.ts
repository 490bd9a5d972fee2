let major: number | undefined;

/** Node's major version. It is read on first use, since some hosts have no `process`. */
export function nodeMajor(): number {
  return (major ??= parseInt(process.versions.node));
}
