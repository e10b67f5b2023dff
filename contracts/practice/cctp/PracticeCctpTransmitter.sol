// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {addressIn, CctpPausable, VERSION, wordOf} from "./CctpCommon.sol";
import {PracticeCctpMessenger} from "./PracticeCctpMessenger.sol";

/// @title Stands in for MessageTransmitterV2
contract PracticeCctpTransmitter is CctpPausable {
    uint32 public constant version = VERSION;
    uint256 public constant maxMessageBodySize = 8192;
    uint256 public constant signatureThreshold = 2;

    uint256 private constant HEADER_BYTES = 148;
    uint256 private constant SIGNATURE_BYTES = 65;
    uint32 private constant FINALIZED = 2000;
    uint256 private constant HALF_CURVE_ORDER = 0x7FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF5D576E7357A4501DDFE92F46681B20A0;

    uint32 public immutable localDomain;
    mapping(address => bool) public isEnabledAttester;
    mapping(bytes32 => uint256) public usedNonces;

    event MessageSent(bytes message);
    event MessageReceived(
        address indexed caller,
        uint32 sourceDomain,
        bytes32 indexed nonce,
        bytes32 sender,
        uint32 indexed finalityThresholdExecuted,
        bytes messageBody
    );

    constructor(address operator, uint32 domain, address[] memory attesters) CctpPausable(operator) {
        localDomain = domain;
        for (uint256 i; i < attesters.length; ++i) isEnabledAttester[attesters[i]] = true;

        // A message as it was logged has nonce zero, and can never be received.
        usedNonces[0] = 1;
    }

    function sendMessage(uint32 domain, bytes32 recipient, bytes32 caller, uint32 minFinality, bytes calldata body)
        external
        whenNotPaused
    {
        require(domain != localDomain, "Domain is local domain");
        require(body.length <= maxMessageBodySize, "Message body exceeds max size");
        require(recipient != 0, "Recipient must be nonzero");

        bytes memory route = abi.encodePacked(VERSION, localDomain, domain, bytes32(0), wordOf(msg.sender), recipient);
        emit MessageSent(abi.encodePacked(route, caller, minFinality, uint32(0), body));
    }

    function receiveMessage(bytes calldata message, bytes calldata attestation) external whenNotPaused returns (bool) {
        checkSignatures(keccak256(message), attestation);
        require(message.length >= HEADER_BYTES, "Invalid message: too short");
        require(uint32(bytes4(message[8:12])) == localDomain, "Invalid destination domain");

        bytes32 caller = bytes32(message[108:140]);
        require(caller == 0 || caller == wordOf(msg.sender), "Invalid caller for message");
        require(uint32(bytes4(message[:4])) == VERSION, "Invalid message version");

        bytes32 nonce = bytes32(message[12:44]);
        require(usedNonces[nonce] == 0, "Nonce already used");
        usedNonces[nonce] = 1;

        deliver(message, nonce);
        return true;
    }

    function deliver(bytes calldata message, bytes32 nonce) private {
        uint32 source = uint32(bytes4(message[4:8]));
        bytes32 sender = bytes32(message[44:76]);
        PracticeCctpMessenger handler = PracticeCctpMessenger(addressIn(bytes32(message[76:108])));
        uint32 finality = uint32(bytes4(message[144:148]));
        bytes calldata body = message[HEADER_BYTES:];

        if (finality >= FINALIZED) {
            bool handled = handler.handleReceiveFinalizedMessage(source, sender, finality, body);
            require(handled, "handleReceiveFinalizedMessage() failed");
        } else {
            bool handled = handler.handleReceiveUnfinalizedMessage(source, sender, finality, body);
            require(handled, "handleReceiveUnfinalizedMessage() failed");
        }
        emit MessageReceived(msg.sender, source, nonce, sender, finality, body);
    }

    function checkSignatures(bytes32 digest, bytes calldata attestation) private view {
        require(attestation.length == signatureThreshold * SIGNATURE_BYTES, "Invalid attestation length");

        address previous;
        for (uint256 start; start < attestation.length; start += SIGNATURE_BYTES) {
            address signer = signerOf(digest, attestation[start:start + SIGNATURE_BYTES]);
            require(signer > previous, "Invalid signature order or dupe");
            require(isEnabledAttester[signer], "Invalid signature: not attester");
            previous = signer;
        }
    }

    function signerOf(bytes32 digest, bytes calldata signature) private pure returns (address signer) {
        bytes32 s = bytes32(signature[32:64]);
        uint8 v = uint8(signature[64]);
        require(uint256(s) <= HALF_CURVE_ORDER, "ECDSA: invalid signature 's' value");
        require(v == 27 || v == 28, "ECDSA: invalid signature 'v' value");

        signer = ecrecover(digest, v, bytes32(signature[:32]), s);
        require(signer != address(0), "ECDSA: invalid signature");
    }
}
