// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// The Open Intents Framework's settlers and oracle, as far as a payout uses them. Selectors,
// events, errors and hashes are the framework's. Auctions, callbacks, native coins, orders with
// several inputs or outputs, and the sale of orders are left out.

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

struct MandateOutput {
    bytes32 oracle;
    bytes32 settler;
    uint256 chainId;
    bytes32 token;
    uint256 amount;
    bytes32 recipient;
    bytes callbackData;
    bytes context;
}

struct StandardOrder {
    address user;
    uint256 nonce;
    uint256 originChainId;
    uint32 expires;
    uint32 fillDeadline;
    address inputOracle;
    uint256[2][] inputs;
    MandateOutput[] outputs;
}

error NotImplemented();
error WrongChain(uint256 expected, uint256 actual);

function addressIn(uint256 word) pure returns (address) {
    return address(SafeCast.toUint160(word));
}

/// @dev The tail of what an oracle attests of a fill.
function paymentOf(MandateOutput calldata output) pure returns (bytes memory) {
    return bytes.concat(
        abi.encode(output.token, output.amount, output.recipient),
        abi.encodePacked(SafeCast.toUint16(output.callbackData.length), output.callbackData),
        abi.encodePacked(SafeCast.toUint16(output.context.length), output.context)
    );
}

interface IReceiveWithAuthorization {
    function receiveWithAuthorization(address, address, uint256, uint256, uint256, bytes32, bytes calldata)
        external;
}

interface IBatchWitnessTransfer {
    /// @dev A token and its limit, or a payee and its share.
    struct Entry {
        address subject;
        uint256 amount;
    }

    struct Permit {
        Entry[] permitted;
        uint256 nonce;
        uint256 deadline;
    }

    function permitWitnessTransferFrom(
        Permit calldata permit,
        Entry[] calldata shares,
        address owner,
        bytes32 witness,
        string calldata witnessType,
        bytes calldata signature
    ) external;
}

/// @title Stands in for a bridge: it believes what its owner says was filled elsewhere
contract PracticeOifOracle is Ownable {
    event OutputProven(uint256 chainid, bytes32 remoteIdentifier, bytes32 application, bytes32 payloadHash);

    mapping(uint256 chainId => mapping(bytes32 oracle => mapping(bytes32 settler => mapping(bytes32 => bool))))
        public isProven;

    constructor(address relayer) Ownable(relayer) {}

    function attest(bytes32 orderId, bytes32 solver, uint32 timestamp, MandateOutput calldata output)
        external
        onlyOwner
    {
        bytes32 fill = keccak256(abi.encodePacked(solver, orderId, timestamp, paymentOf(output)));
        isProven[output.chainId][output.oracle][output.settler][fill] = true;
        emit OutputProven(output.chainId, output.oracle, output.settler, fill);
    }

    function attestNonFill(bytes32 orderId, MandateOutput calldata output) external onlyOwner {
        isProven[output.chainId][output.oracle][output.settler][orderId] = true;
        emit OutputProven(output.chainId, output.oracle, output.settler, orderId);
    }
}

/// @title Holds an order's input until a solver proves its fill, or the order expires
contract PracticeOifEscrow {
    using SafeERC20 for IERC20;

    enum Status {
        None,
        Deposited,
        Claimed,
        Refunded
    }

    struct SolveParams {
        uint32 timestamp;
        bytes32 solver;
    }

    event Open(bytes32 indexed orderId, StandardOrder order);
    event Finalised(bytes32 indexed orderId, bytes32 solver, bytes32 destination);
    event Refunded(bytes32 indexed orderId);

    error FillDeadlineAfterExpiry(uint32 fillDeadline, uint32 expires);
    error FilledTooLate(uint32 expected, uint32 actual);
    error InvalidOrderStatus();
    error NotOrderOwner();
    error NotProven();
    error SignatureNotSupported(bytes1);
    error TimestampNotPassed();
    error TimestampPassed();

    IBatchWitnessTransfer private constant PERMIT2 =
        IBatchWitnessTransfer(0x000000000022D473030F116dDEE9F6B43aC78BA3);

    string private constant OUTPUT_TYPE = "MandateOutput(bytes32 oracle,bytes32 settler,uint256 chainId,"
        "bytes32 token,uint256 amount,bytes32 recipient,bytes callbackData,bytes context)";
    string private constant WITNESS_TYPE =
        "Permit2Witness(address user,uint32 expires,address inputOracle,MandateOutput[] outputs)";

    mapping(bytes32 orderId => Status) public orderStatus;

    function orderIdentifier(StandardOrder calldata order) public view returns (bytes32) {
        bytes memory head = abi.encodePacked(block.chainid, address(this), order.user, order.nonce);
        bytes memory terms = abi.encodePacked(order.expires, order.fillDeadline, order.inputOracle);
        bytes32 inputs = keccak256(abi.encodePacked(order.inputs));
        return keccak256(bytes.concat(head, terms, inputs, abi.encode(order.outputs)));
    }

    function open(StandardOrder calldata order) external {
        bytes32 id = admit(order);
        IERC20(addressIn(order.inputs[0][0])).safeTransferFrom(msg.sender, address(this), order.inputs[0][1]);
        emit Open(id, order);
    }

    /// @param signature Its first byte says what the rest is for: 0 Permit2, 1 EIP-3009.
    function openFor(StandardOrder calldata order, address sponsor, bytes calldata signature) external {
        bytes32 id = admit(order);

        if (signature[0] == 0x00) {
            takeByPermit2(order, sponsor, signature[1:]);
        } else {
            require(signature[0] == 0x01, SignatureNotSupported(signature[0]));
            IReceiveWithAuthorization(addressIn(order.inputs[0][0])).receiveWithAuthorization(
                sponsor, address(this), order.inputs[0][1], 0, order.fillDeadline, id, signature[1:]
            );
        }
        emit Open(id, order);
    }

    /// @notice Anyone may call it, and it does not ask whether the order was filled.
    function refund(StandardOrder calldata order) external {
        require(block.timestamp > order.expires, TimestampNotPassed());
        emit Refunded(release(order, order.user, Status.Refunded));
    }

    /// @notice LI.FI's early refund. Anyone may call it, once the oracle says that nobody filled the order.
    function refundOnNonFill(StandardOrder calldata order, uint256 outputIndex) external {
        MandateOutput calldata output = order.outputs[outputIndex];
        require(block.timestamp > order.fillDeadline, TimestampNotPassed());
        require(
            PracticeOifOracle(order.inputOracle).isProven(
                output.chainId, output.oracle, output.settler, orderIdentifier(order)
            ),
            NotProven()
        );
        emit Refunded(release(order, order.user, Status.Refunded));
    }

    function finalise(
        StandardOrder calldata order,
        SolveParams[] calldata solveParams,
        bytes32 destination,
        bytes calldata call
    ) external {
        (uint32 filledAt, bytes32 solver) = (solveParams[0].timestamp, solveParams[0].solver);
        require(call.length == 0, NotImplemented());
        require(addressIn(uint256(solver)) == msg.sender, NotOrderOwner());
        require(filledAt <= order.fillDeadline, FilledTooLate(order.fillDeadline, filledAt));

        MandateOutput calldata output = order.outputs[0];
        bytes32 fill = keccak256(abi.encodePacked(solver, orderIdentifier(order), filledAt, paymentOf(output)));
        require(
            PracticeOifOracle(order.inputOracle).isProven(output.chainId, output.oracle, output.settler, fill),
            NotProven()
        );
        emit Finalised(release(order, addressIn(uint256(destination)), Status.Claimed), solver, destination);
    }

    function admit(StandardOrder calldata order) private returns (bytes32 id) {
        require(order.inputs.length == 1 && order.outputs.length == 1, NotImplemented());
        require(order.originChainId == block.chainid, WrongChain(order.originChainId, block.chainid));
        require(block.timestamp < order.fillDeadline, TimestampPassed());
        require(order.fillDeadline <= order.expires, FillDeadlineAfterExpiry(order.fillDeadline, order.expires));

        id = orderIdentifier(order);
        require(orderStatus[id] == Status.None, InvalidOrderStatus());
        orderStatus[id] = Status.Deposited;
    }

    function release(StandardOrder calldata order, address payee, Status end) private returns (bytes32 id) {
        require(order.originChainId == block.chainid, WrongChain(order.originChainId, block.chainid));

        id = orderIdentifier(order);
        require(orderStatus[id] == Status.Deposited, InvalidOrderStatus());
        orderStatus[id] = end;
        IERC20(addressIn(order.inputs[0][0])).safeTransfer(payee, order.inputs[0][1]);
    }

    function takeByPermit2(StandardOrder calldata order, address owner, bytes calldata signature) private {
        IBatchWitnessTransfer.Entry[] memory permitted = new IBatchWitnessTransfer.Entry[](1);
        IBatchWitnessTransfer.Entry[] memory shares = new IBatchWitnessTransfer.Entry[](1);
        permitted[0] = IBatchWitnessTransfer.Entry(addressIn(order.inputs[0][0]), order.inputs[0][1]);
        shares[0] = IBatchWitnessTransfer.Entry(address(this), order.inputs[0][1]);

        PERMIT2.permitWitnessTransferFrom(
            IBatchWitnessTransfer.Permit(permitted, order.nonce, order.fillDeadline),
            shares,
            owner,
            witnessOf(order),
            string.concat(
                "Permit2Witness witness)", OUTPUT_TYPE, WITNESS_TYPE, "TokenPermissions(address token,uint256 amount)"
            ),
            signature
        );
    }

    function witnessOf(StandardOrder calldata order) private pure returns (bytes32) {
        MandateOutput calldata output = order.outputs[0];
        bytes32 outputHash = keccak256(
            bytes.concat(
                abi.encode(keccak256(bytes(OUTPUT_TYPE)), output.oracle, output.settler, output.chainId),
                abi.encode(output.token, output.amount, output.recipient),
                abi.encode(keccak256(output.callbackData), keccak256(output.context))
            )
        );
        bytes32 typeHash = keccak256(abi.encodePacked(WITNESS_TYPE, OUTPUT_TYPE));
        return keccak256(
            abi.encode(typeHash, order.user, order.expires, order.inputOracle, keccak256(abi.encode(outputHash)))
        );
    }
}

/// @title Pays an output from a solver's funds, and records who did so and when
/// @dev It knows nothing of the origin: the order's id and deadline come from the caller,
/// unchecked.
contract PracticeOifOutputSettler {
    using SafeERC20 for IERC20;

    event OutputFilled(
        bytes32 indexed orderId, bytes32 solver, uint32 timestamp, MandateOutput output, uint256 finalAmount
    );

    error ExclusiveTo(bytes32 solver);
    error FillDeadline();
    error WrongOutputSettler(bytes32 addressThis, bytes32 expected);
    error ZeroValue();

    mapping(bytes32 key => bytes32 record) private records;

    function getFillRecord(bytes32 orderId, MandateOutput calldata output) external view returns (bytes32) {
        return records[keyOf(orderId, output)];
    }

    /// @notice A second fill of one output pays nothing, and gives the first one's record.
    function fill(bytes32 orderId, MandateOutput calldata output, uint48 fillDeadline, bytes calldata fillerData)
        external
        returns (bytes32 record)
    {
        bytes32 solver = bytes32(fillerData);
        bytes32 self = bytes32(uint256(uint160(address(this))));
        require(block.timestamp <= fillDeadline, FillDeadline());
        require(output.chainId == block.chainid, WrongChain(output.chainId, block.chainid));
        require(output.settler == self, WrongOutputSettler(self, output.settler));
        require(output.callbackData.length == 0, NotImplemented());
        require(solver != 0, ZeroValue());
        checkContext(output.context, solver);

        bytes32 key = keyOf(orderId, output);
        if (records[key] != 0) return records[key];

        record = records[key] = keccak256(abi.encodePacked(solver, uint32(block.timestamp)));
        IERC20(addressIn(uint256(output.token))).safeTransferFrom(
            msg.sender, address(uint160(uint256(output.recipient))), output.amount
        );
        emit OutputFilled(orderId, solver, uint32(block.timestamp), output, output.amount);
    }

    function checkContext(bytes calldata context, bytes32 solver) private view {
        if (context.length == 0 || (context.length == 1 && context[0] == 0x00)) return;
        require(context.length == 37 && context[0] == 0xe0, NotImplemented());

        bytes32 favoured = bytes32(context[1:33]);
        require(solver == favoured || block.timestamp >= uint32(bytes4(context[33:])), ExclusiveTo(favoured));
    }

    function keyOf(bytes32 orderId, MandateOutput calldata output) private pure returns (bytes32) {
        return keccak256(abi.encode(orderId, output));
    }
}
