// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {PracticeOft} from "./PracticeOft.sol";

struct Origin {
    uint32 srcEid;
    bytes32 sender;
    uint64 nonce;
}

struct MessagingParams {
    uint32 dstEid;
    bytes32 receiver;
    bytes message;
    bytes options;
    bool payInLzToken;
}

struct MessagingFee {
    uint256 nativeFee;
    uint256 lzTokenFee;
}

struct MessagingReceipt {
    bytes32 guid;
    uint64 nonce;
    MessagingFee fee;
}

/// @title A stand-in for LayerZero's V2 endpoint, with the ABI that an OFT and a desk use
/// @notice One operator takes the place of the verifiers, and sets a flat fee. Options are ignored.
contract PracticeEndpoint {
    /// @dev The messages from one application on one chain to one on another.
    struct Channel {
        uint64 sent;
        uint64 reached;
        mapping(uint64 nonce => bytes32) waiting;
    }

    uint32 public immutable eid;
    address private immutable OPERATOR;

    uint256 private fee;
    mapping(bytes32 route => Channel) private channels;
    mapping(address application => address) public delegates;

    event PacketSent(bytes encodedPayload, bytes options, address sendLibrary);
    event PacketVerified(Origin origin, address receiver, bytes32 payloadHash);
    event PacketDelivered(Origin origin, address receiver);
    event InboundNonceSkipped(uint32 srcEid, bytes32 sender, address receiver, uint64 nonce);

    error LZ_Unauthorized();
    error LZ_PathNotVerifiable();
    error LZ_InvalidNonce(uint64 nonce);
    error LZ_PayloadHashNotFound(bytes32 expected, bytes32 actual);
    /// On a real chain the send library logs this, and the verifiers' fees beside it.
    event ExecutorFeePaid(address executor, uint256 fee);

    error LZ_InsufficientFee(uint256 required, uint256 supplied, uint256, uint256);
    error Transfer_NativeFailed(address to, uint256 value);

    constructor(uint32 id, address operator, uint256 nativeFee) {
        eid = id;
        OPERATOR = operator;
        fee = nativeFee;
    }

    function setMessagingFee(uint256 nativeFee, uint256) external {
        require(msg.sender == OPERATOR, LZ_Unauthorized());
        fee = nativeFee;
    }

    function setDelegate(address delegate) external {
        delegates[msg.sender] = delegate;
    }

    function quote(MessagingParams calldata, address) external view returns (MessagingFee memory) {
        return MessagingFee(fee, 0);
    }

    function send(MessagingParams calldata params, address refundTo)
        external
        payable
        returns (MessagingReceipt memory)
    {
        require(msg.value >= fee, LZ_InsufficientFee(fee, msg.value, 0, 0));

        bytes memory route =
            abi.encodePacked(eid, uint256(uint160(msg.sender)), params.dstEid, params.receiver);
        uint64 nonce = ++channels[keccak256(route)].sent;
        bytes32 guid = keccak256(abi.encodePacked(nonce, route));
        emit PacketSent(
            abi.encodePacked(uint8(1), nonce, route, guid, params.message),
            params.options,
            address(this)
        );

        emit ExecutorFeePaid(address(this), fee);

        uint256 spare = msg.value - fee;
        if (spare > 0) {
            (bool taken,) = refundTo.call{value: spare}("");
            require(taken, Transfer_NativeFailed(refundTo, spare));
        }
        return MessagingReceipt(guid, nonce, MessagingFee(fee, 0));
    }

    /// @notice Vouches for a packet as another chain's endpoint logged it.
    function validatePacket(bytes calldata packet) external {
        require(msg.sender == OPERATOR, LZ_Unauthorized());

        Channel storage channel = channels[keccak256(packet[9:81])];
        uint64 nonce = uint64(bytes8(packet[1:9]));
        require(nonce > channel.reached || channel.waiting[nonce] != 0, LZ_PathNotVerifiable());

        channel.waiting[nonce] = keccak256(packet[81:]);
        emit PacketVerified(
            Origin(uint32(bytes4(packet[9:13])), bytes32(packet[13:45]), nonce),
            address(bytes20(packet[61:81])),
            channel.waiting[nonce]
        );
    }

    function lzReceive(
        Origin calldata origin,
        address receiver,
        bytes32 guid,
        bytes calldata message,
        bytes calldata extraData
    ) external payable {
        _take(receiver, origin, guid, message);
        PracticeOft(receiver).lzReceive{value: msg.value}(
            origin, guid, message, msg.sender, extraData
        );
        emit PacketDelivered(origin, receiver);
    }

    /// @notice Drops a verified message. It logs what a delivery does, and calls nobody.
    function clear(address receiver, Origin calldata origin, bytes32 guid, bytes calldata message)
        external
    {
        require(msg.sender == delegates[receiver], LZ_Unauthorized());

        _take(receiver, origin, guid, message);
        emit PacketDelivered(origin, receiver);
    }

    /// @notice Gives up on the first message that is not verified, so that later ones can run.
    function skip(address receiver, uint32 srcEid, bytes32 sender, uint64 nonce) external {
        require(msg.sender == delegates[receiver], LZ_Unauthorized());
        require(nonce == inboundNonce(receiver, srcEid, sender) + 1, LZ_InvalidNonce(nonce));

        _inbound(receiver, srcEid, sender).reached = nonce;
        emit InboundNonceSkipped(srcEid, sender, receiver, nonce);
    }

    function inboundPayloadHash(address receiver, uint32 srcEid, bytes32 sender, uint64 nonce)
        external
        view
        returns (bytes32)
    {
        return _inbound(receiver, srcEid, sender).waiting[nonce];
    }

    function lazyInboundNonce(address receiver, uint32 srcEid, bytes32 sender)
        external
        view
        returns (uint64)
    {
        return _inbound(receiver, srcEid, sender).reached;
    }

    function inboundNonce(address receiver, uint32 srcEid, bytes32 sender)
        public
        view
        returns (uint64 last)
    {
        Channel storage channel = _inbound(receiver, srcEid, sender);
        for (last = channel.reached; channel.waiting[last + 1] != 0;) ++last;
    }

    /// @dev Messages run in any order, but none before all earlier ones are verified.
    function _take(address receiver, Origin calldata origin, bytes32 guid, bytes calldata message)
        private
    {
        Channel storage channel = _inbound(receiver, origin.srcEid, origin.sender);

        uint64 reached = channel.reached;
        while (reached < origin.nonce) {
            ++reached;
            require(channel.waiting[reached] != 0, LZ_InvalidNonce(reached));
        }
        channel.reached = reached;

        bytes32 held = channel.waiting[origin.nonce];
        bytes32 given = keccak256(bytes.concat(guid, message));
        require(held == given, LZ_PayloadHashNotFound(held, given));
        delete channel.waiting[origin.nonce];
    }

    function _inbound(address receiver, uint32 srcEid, bytes32 sender)
        private
        view
        returns (Channel storage)
    {
        return channels[keccak256(abi.encodePacked(srcEid, sender, eid, uint256(uint160(receiver))))];
    }
}
