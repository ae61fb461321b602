"""What an RFC 3161 time-stamp shows of a commitment. No I/O."""

import hashlib
from collections.abc import Sequence
from datetime import datetime, timedelta

import rfc3161_client as tsp
from attrs import frozen
from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa

from fwi.audit.der import Element, elements
from fwi.audit.plan import Plan
from fwi.core.errors import VerificationError

STAMP_NAME = "commitment.tsr"
MOST_BYTES = 200_000

_SHA256 = "2.16.840.1.101.3.4.2.1"
# Tags, and object identifiers as DER spells them.
_FIRST_OPTION, _SET = 0xA0, 0x31
_DIGESTS = {
    bytes.fromhex(f"60864801650304020{number}"): digest
    for number, digest in enumerate([hashes.SHA256(), hashes.SHA384(), hashes.SHA512()], 1)
}
_MESSAGE_DIGEST, _RSA_PSS = bytes.fromhex("2a864886f70d010904"), bytes.fromhex("2a864886f70d01010a")
_MALFORMED = (ValueError, LookupError, TypeError, OverflowError, x509.InvalidVersion, UnsupportedAlgorithm)


@frozen
class Stamp:
    """The authority says that the commitment existed at `time`, give or take `accuracy`.

    That proves something only if it is `trusted`: signed under one of the roots that it was checked against.
    """

    time: datetime
    accuracy: timedelta
    authority: str
    trusted: bool
    nonce: int | None


def request_for(plan: Plan) -> tsp.TimeStampRequest:
    """A request whose imprint is the commitment. The text that it digests is not in the request."""
    text = "".join(f"{line}\n" for line in ("fwi-commitment-1", *(line for entry in plan.entries for line in entry)))
    return tsp.TimestampRequestBuilder(text.encode(), tsp.HashAlgorithm.SHA256).build()


def check(reply: bytes, commitment: str, roots: Sequence[x509.Certificate]) -> Stamp:
    """Raises VerificationError if the reply is no stamp, is for another commitment, or is forged."""
    try:
        return _check(reply, commitment, roots)
    except _MALFORMED:
        raise VerificationError("it is not an RFC 3161 time-stamp reply, or is damaged") from None


def _check(reply: bytes, commitment: str, roots: Sequence[x509.Certificate]) -> Stamp:
    # 1. The authority granted it.
    (whole,) = elements(reply)
    if len(reply) > MOST_BYTES or len(whole.parts) < 2:
        status = tsp.PKIStatus(whole.parts[0].parts[0].content[0]).name.lower()
        raise VerificationError(f"it holds no time-stamp: the authority's answer was '{status}'")
    signed_data = whole.parts[1].parts[1].parts[0].parts
    response = tsp.decode_timestamp_response(_with_certificates_sorted(reply, signed_data))
    info = response.tst_info
    # 2. It is on this commitment.
    imprint = info.message_imprint
    if (imprint.hash_algorithm.dotted_string, imprint.message.hex()) != (_SHA256, commitment):
        raise VerificationError(f"it stamps another commitment: got {imprint.message.hex()}, want {commitment}")
    # 3. The one certificate that it names signed it. A reply may leave that certificate for the auditor to supply.
    (named,) = response.signed_data.signer_infos
    enclosed = [x509.load_der_x509_certificate(each) for each in response.signed_data.certificates]
    signers = [
        each for each in enclosed or roots if each.issuer == named.issuer and each.serial_number == named.serial_number
    ]
    if len(signers) > 1 or (enclosed and not signers) or (signers and _signature_is_false(signed_data, signers[0])):
        raise VerificationError("it is forged or damaged: its signature does not hold")
    # 4. That certificate was one for stamping, under a trusted root, at the time of the stamp.
    try:
        verifier = tsp.VerifierBuilder(tsa_certificate=None if enclosed else next(iter(signers), None), roots=[*roots])
        trusted = verifier.build().verify(response, imprint.message)
    except tsp.VerificationError:
        trusted = False
    if not trusted and any(_impersonates(each, roots) for each in enclosed):
        raise VerificationError("it is forged: its certificate names a trusted root, which did not sign it")
    stated = info.accuracy
    margin = [stated.seconds or 0, stated.micros or 0, stated.millis or 0] if stated else []
    name = signers[0].subject if signers else named.issuer
    common = name.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    authority = str(common[0].value) if common else name.rfc4514_string()
    return Stamp(info.gen_time, timedelta(0, *margin), authority, trusted, info.nonce)


def _with_certificates_sorted(reply: bytes, signed_data: list[Element]) -> bytes:
    """Authorities often list them in the order of the chain, which the library refuses. No signature covers it."""
    for field in signed_data:
        if field.tag == _FIRST_OPTION:
            return reply.replace(field.content, b"".join(sorted(each.encoded for each in field.parts)), 1)
    return reply


def _signature_is_false(signed_data: list[Element], signer: x509.Certificate) -> bool:
    """The library cannot tell an unknown root from a false signature. This can, for the usual RSA and ECDSA."""
    content = signed_data[2].parts[1].parts[0].content
    _, _, digest_name, attributes, scheme, signature, *_ = signed_data[-1].parts[0].parts
    digest, key = _DIGESTS.get(digest_name.parts[0].content), signer.public_key()
    if digest is None:
        return False
    claimed = {each.parts[0].content: each.parts[1].parts[0].content for each in attributes.parts}[_MESSAGE_DIGEST]
    signed = Element(_SET, attributes.content).encoded
    try:
        if isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(signature.content, signed, ec.ECDSA(digest))
        elif isinstance(key, rsa.RSAPublicKey) and scheme.parts[0].content != _RSA_PSS:
            key.verify(signature.content, signed, padding.PKCS1v15(), digest)
    except InvalidSignature:
        return True
    return claimed != hashlib.new(digest.name, content).digest()


def _impersonates(certificate: x509.Certificate, roots: Sequence[x509.Certificate]) -> bool:
    namesakes = [root for root in roots if root.subject == certificate.issuer]
    for root in namesakes:
        try:
            certificate.verify_directly_issued_by(root)
        except InvalidSignature:
            continue
        except _MALFORMED:  # A scheme that cannot be checked here shows nothing either way.
            pass
        return False
    return bool(namesakes)
