// Fault: Node treats some header names as having one value, and exports no list of them. node:http
// keeps only the first value in `req.headers`. node:http2 does the same, and throws if it is asked to
// send two. The lists are repeated here, to tell what Node dropped from what middleware changed, and
// to refuse a repeat before anything is set on a response.
// Versions: Node 20 to 26 have the same lists.
// Test: test/http/headers/single-value.test.js, which compares them with the running Node.

/** The names of which node:http keeps only the first value. */
export const SINGLE_VALUE_IN_HTTP1 =
  `age authorization content-length content-type etag expires from host if-modified-since
  if-unmodified-since last-modified location max-forwards proxy-authorization referer retry-after
  server user-agent`.split(/\s+/);

/** The names that node:http2 takes only once, apart from the pseudo-headers. */
export const SINGLE_VALUE_IN_HTTP2 =
  `access-control-allow-credentials access-control-max-age access-control-request-method age
  authorization content-encoding content-language content-length content-location content-md5
  content-range content-type date dnt etag expires from host if-match if-modified-since
  if-none-match if-range if-unmodified-since last-modified location max-forwards
  proxy-authorization range referer retry-after tk upgrade-insecure-requests user-agent
  x-content-type-options`.split(/\s+/);
