// A link holds the problem's text as #v1=<text, percent-encoded>. Every later release must open every version.

export function linkTo(problem: string): string {
  // Chat programs end a link at a bracket or an asterisk.
  const encoded = encodeURIComponent(problem).replace(
    /[()*'!~.]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16)}`,
  );
  return `${location.href.split('#')[0]}#v1=${encoded}`;
}

/** The problem in the page's address, if it has one. It throws if the link is damaged. */
export function linkedProblem(): string | undefined {
  const [, version, encoded] = /^#v(\d+)=(.*)$/s.exec(location.hash) ?? ([] as (string | undefined)[]);
  if (encoded === undefined) return undefined;
  if (version !== '1') throw new Error('This link was made by a later version of fracgpu.');
  try {
    return decodeURIComponent(encoded);
  } catch {
    throw new Error('This link is damaged; it may have been cut short.');
  }
}
